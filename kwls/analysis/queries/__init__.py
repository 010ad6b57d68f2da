"""Questions about an analysed document. None of them changes it."""
