"""Point merge: one option for each flight, such that no two chosen options conflict. See docs/point-merge.md."""
