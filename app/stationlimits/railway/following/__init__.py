"""What a feed's indications mean, beside what the controller has entered."""
