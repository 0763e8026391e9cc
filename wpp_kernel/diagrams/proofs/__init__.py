"""Pictures of derivations and of rule sheets."""
