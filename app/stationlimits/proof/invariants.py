"""What must never happen, written apart from the rules and from the code that measures for them."""
