"""`%safety`: change a typing rule, and find a program that it lets go wrong."""
