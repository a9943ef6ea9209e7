"""A book on screen: the chapter in its tab, the list of chapters, and the commands of both."""
