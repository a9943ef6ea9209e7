"""What `Book` is made of: a folder of documents, changed as one."""
