"""Language: the words for states, times and numbers."""
