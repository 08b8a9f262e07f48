"""From a request to its facts, its verdict and the words to say. Internal."""
