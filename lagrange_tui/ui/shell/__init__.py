"""The app round the tabs: its bars, its help, and the dispatch of keys and messages."""
