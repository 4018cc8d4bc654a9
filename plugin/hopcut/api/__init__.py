"""`connect`, `Database` and `Index`: keys go in and keys come out."""
