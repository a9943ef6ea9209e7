"""The three-way merge of paragraphs and words, and the checks that keep it safe."""
