"""Reading railML 2 and 3 into one plain description of a network."""
