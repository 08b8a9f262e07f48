"""A feed of indications in the window: following it, its status, its monitor and its dialogs."""
