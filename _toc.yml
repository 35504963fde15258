format: jb-book
root: book/intro
parts:
  - caption: Primer
    chapters:
      - file: book/methods/models
      - file: book/methods/reproduction-number
      - file: book/methods/local-stability
      - file: book/methods/lyapunov
      - file: book/methods/simulation
  - caption: The five papers
    chapters:
      - file: book/papers/edet
      - file: book/papers/sayari
      - file: book/papers/zaghdani
      - file: book/papers/zaghrout
      - file: book/papers/labzai
  - caption: Further topics
    chapters:
      - file: book/methods/outbreak
      - file: book/methods/beyond-r0
      - file: book/methods/chance
  - caption: Findings
    chapters:
      - file: book/comparison
      - file: book/ledger
      - file: book/errata/index
        sections:
          - {file: book/errata/edet, title: Edet and Etukudo}
          - {file: book/errata/sayari, title: Sayari}
          - {file: book/errata/zaghdani, title: Zaghdani}
          - {file: book/errata/zaghrout, title: Zaghrout et al.}
          - {file: book/errata/labzai, title: Labzai et al.}
      - file: book/how-we-know
      - file: book/fairness
  - caption: Your own model
    chapters:
      - file: book/try
      - file: book/check-your-own-model
      - file: book/adding-a-paper
  - caption: Teaching and reference
    chapters:
      - file: book/instructors
      - file: book/glossary
      - file: book/reference
