"""What editors show: a JupyterLab extension, a Pygments lexer, and the logo."""
