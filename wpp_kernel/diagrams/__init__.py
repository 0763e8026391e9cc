"""Pictures. This package knows derivations, snapshots and decision trees, and no language."""
