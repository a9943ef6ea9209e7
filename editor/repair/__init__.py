"""Work on a closed history as a whole: checking, salvaging and forgetting."""
