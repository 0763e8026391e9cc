"""The evaluation rules of W++."""
