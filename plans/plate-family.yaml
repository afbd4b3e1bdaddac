# softgauge run plate-family.plan --params plate-family.yaml --variant PL-210 --cloud scan=FILE
PL-200:
  number: PL-200
PL-210:
  number: PL-210
  bores:
    - [bore, "(55, 40, 0) mm", 42 mm, 42 mm H8]
PL-300:
  number: PL-300
  bores:
    - [drive, "(40, 40, 0) mm", 32 mm, 32 mm H7]
    - [idler, "(90, 40, 0) mm", 22 mm, 22 mm H7]
