"""The reader of dividend histories."""
