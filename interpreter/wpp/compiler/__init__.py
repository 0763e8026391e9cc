"""The fast engine: checked W++ to Python code objects. The machine defines what they must do."""
