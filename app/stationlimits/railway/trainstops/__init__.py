"""What trainstops and tripcocks do as time passes. Nothing here has a say in a verdict."""
