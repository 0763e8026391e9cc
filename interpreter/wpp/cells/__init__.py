"""W++ cells: how they run one after another, and what can be asked about them."""
