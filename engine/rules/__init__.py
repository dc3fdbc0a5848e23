"""WebCrow's rule-based expert: closed lists, numbers and letter play, with each language's cues as data."""
