"""Reading instances as people save them, and writing results."""
