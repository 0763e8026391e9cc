"""`%expect` and `%%expect`: tests for homework, and the points that they give."""
