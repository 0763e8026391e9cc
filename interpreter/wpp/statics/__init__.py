"""The typing rules of W++."""
