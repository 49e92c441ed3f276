"""What tabs and dialogs are built on, and the rows of the action table that work them."""
