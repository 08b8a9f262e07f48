"""The windows in which a shift is worked and watched."""
