name: English
tricks: true
common: >
  the a an of to in for on with and or at by from as is are was it its that this be not one you your they their his her
  who what which has have may like some up out
cues: [kind of, type of, sort of, word with, word before, word after, prefix with, suffix with, starter, follower,
  lead in, partner, ending for, start for, preceder]
dictionaries: ["wordnet:/usr/share/wordnet", "wordfreq:en"]
inflections:
  noun:
    tags: base s
    rows: [". s", ". es", y ies, man men, f ves, fe ves]
  verb:
    tags: base s ed ing
    rows: [". s ed ing", ". es ed ing", e es ed ing, y ies ied ying, b bs bbed bbing, d ds dded dding, g gs gged gging,
      m ms mmed mming, n ns nned nning, p ps pped pping, r rs rred rring, t ts tted tting]
    needs: 0.75
  adjective:
    tags: base er est
    rows: [". er est", e er est, y ier iest]
    needs: 1
