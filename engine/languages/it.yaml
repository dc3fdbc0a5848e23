name: Italian
open_hyphen: e o ed od
common: >
  il lo la i gli le l un uno una di d del dello della dei degli delle dell a ad al allo alla ai agli alle all da dal dalla
  dai in nel nello nella nei nelle nell con su sul sulla per e ed o che chi si è sono ha hanno
cues: [tipo di, sorta di, specie di, prefisso, suffisso, precede, segue]
dictionaries:
  - mythes:/usr/share/mythes/th_it_IT_v2.dat
  - words:/usr/share/dict/italian
  - wordfreq:it
inflections:
  masculine:
    tags: ms mp
    rows: [o i, e i, io i, co chi, go ghi, ista isti, ma mi]
  feminine:
    tags: fs fp
    rows: [a e, ca che, ga ghe, cia ce, gia ge]
  adjective:
    tags: ms fs mp fp
    rows: [o a i e, io ia i ie, co ca chi che, co ca ci che, go ga ghi ghe, tore trice tori trici]
    needs: 1
  verb:
    tags: inf pre1 pre3 pre4 pre6 imp3 imp6 fut3 ger ms fs mp fp
    rows:
      - are o a iamo ano ava avano era ando ato ata ati ate
      - ere o e iamo ono eva evano era endo uto uta uti ute
      - ire o e iamo ono iva ivano ira endo ito ita iti ite
      - ire isco isce iamo iscono iva ivano ira endo ito ita iti ite
    needs: 0.6
