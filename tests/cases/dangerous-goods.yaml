usual:
  category: MA100

cases:
  - rule: Explosives stand apart from flammable and oxidising goods, and from no others
    train: loco 90t G=90, wagon 20t G=20 label=1, wagon 20t G=20 label=X
    when:
      "2.1": &apart refused; protective-distance@2/3
      "3": *apart
      "4.1": *apart
      "4.2": *apart
      "4.3": *apart
      "5.1": *apart
      "5.2": *apart
      "2.2+5.1": *apart
      "2.3+5.1+8(+13)": *apart
      "8&3": *apart
      "2.2": &free compliant at 100
      "2.3": *free
      "6.1": *free
      "6.2": *free
      "7A": *free
      "8": *free
      "9": *free
      "1.5": *free
      "13&15": *free

  - rule: Labels 1, 1.5 and 1.6 are explosives, as are 1.1 to 1.3 with any letter. Label 1.4 asks for nothing
    train: loco 90t G=90, wagon 20t G=20 label=3, wagon 20t G=20 label=X
    when:
      "1": *apart
      "1.5": *apart
      "1.6": *apart
      "1.5D": *apart
      "1.1": *apart
      "1.1D": *apart
      "1.2g": *apart
      "1.3C+13": *apart
      "1+6.1": *apart
      "1.4": *free
      "1.4S": *free

  - rule: 18 m of vehicles are enough
    train: loco 90t G=90, wagon 20t G=20 label=1, wagon 20t G=20 axles=2 Xm, wagon 20t G=20 label=3
    when:
      18: *free
      17.99: refused; protective-distance@2/4

  - rule: Two wagons are enough, however short
    train: loco 90t G=90, wagon 20t G=20 label=3, X × wagon 10t G=10 axles=2 5m, wagon 20t G=20 label=1
    when:
      2: *free
      1: refused; protective-distance@2/4

  - rule: One wagon of four axles is enough
    train: loco 90t G=90, wagon 20t G=20 label=1, wagon 20t G=20 axles=X, wagon 20t G=20 label=3
    when:
      4: *free
      3: refused; protective-distance@2/4

  - rule: A locomotive counts only by its length
    train: loco 90t G=90, wagon 20t G=20 label=1, loco 60t G=60 dead Xm, wagon 20t G=20 label=3
    when:
      18: *free
      17.99: refused; protective-distance@2/4

  - rule: A wagon between them is no screen if it carries such goods itself
    train: loco 90t G=90, wagon 20t G=20 label=1, wagon 20t G=20 label=X, wagon 20t G=20 label=3
    when:
      "8": *free
      "5.1": refused; protective-distance@2/3
      "1": refused; protective-distance@3/4

  - rule: No wagon carries both
    train: loco 90t G=90, wagon 20t G=20 label=X
    when:
      "1&3": refused; protective-distance@2
      "4.1+1": refused; protective-distance@2
      "1.4&3": *free

  - rule: A UN number below 1000 with no class 1 label is taken as label 1
    train: loco 90t G=90, wagon 20t G=20 X, wagon 20t G=20 label=3
    when:
      un=0999: &assumed refused; protective-distance@2/3 labels-missing@2
      un=0081 label=8: *assumed
      un=0081 label=1.7: *assumed
      un=0012&0081 label=1.4&?: *assumed
      un=0012&0081&2794 label=1.4&8&?: refused; protective-distance@2/2/3 labels-missing@2/2
      un=0012 label=1.4: *free
      un=1000: compliant at 100; labels-missing@2

  - rule: Any other with no label is taken as label 3, and an unknown label counts as missing
    train: loco 90t G=90, wagon 20t G=20 X, wagon 20t G=20 label=1
    when:
      un=1017: *assumed
      un=1017 label=2: *assumed
      un=1017 label=13: *assumed
      un=1017&2794 label=8&XYZ: *assumed
      label=?: *assumed
      un=2794 label=8: *free

  - rule: Beside explosives, their label doesn't pass for that of other goods
    train: loco 90t G=90, wagon 20t G=20 un=0081&1203 label=X
    when:
      "1": refused; protective-distance@2 labels-missing@2
      "1&8": *free

  - rule: Every shipped book has the rule
    category: X
    train: loco 90t GP=90, wagon 20t GP=20 un=1017 label=2.3+5.1+8, wagon 20t GP=20 un=0081 label=1
    route: forfaitaire 70km/h stop=1000
    when:
      marchandises: *apart
      freight: refused; protective-distance@2/3 left-to-operator
