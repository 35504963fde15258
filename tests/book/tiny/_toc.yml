format: jb-book
root: book/intro
chapters:
  - file: book/papers/edet
  - file: book/ledger
  - file: book/errata/edet
  - file: book/fairness
