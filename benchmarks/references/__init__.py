"""These scripts make the references that ship with the sets, and print figures about them."""
