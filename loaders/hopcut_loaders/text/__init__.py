"""From paths to lines of text: containers, encodings and dialects."""
