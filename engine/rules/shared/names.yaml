# Lists that every language may use.
lists:
  people:
    columns: initial surname
    endings: s  # Einsteins, in German
    rows: |
      A=Argento/Einstein/Camus/Hitchcock/Lincoln/Toscanini/Manzoni/Vivaldi/Volta/Moravia/Sordi/Celentano/Magnani/
        Modigliani/Gramsci/Moro/Canova/Mantegna/Dumas/Gide/Malraux/Rimbaud/Daudet/Delon/Rodin/Renoir/Resnais/Prost/
        Ampère/Nobel/Dürer/Merkel/Schopenhauer/Bruckner/Dvorak/Cechov/Tchekhov/Puskin/Christie/Huxley/Warhol/Pacino/
        Agassi/Senna/Bocelli/Venditti/Baricco/Camilleri/Branduardi/Fogazzaro/Boito/Ponchielli/Palazzeschi/Nazzari/
        Avogadro/Meucci/Vespucci/Doria/Hepburn/Gardner/Jolie/Banderas/Hopkins/Schwarzenegger/Fleming/Lindgren/Musset/
        Lamartine/Vigny/Breton/Clerici/Parietti/Oxa/Lattuada/Albanese/Gaudí/Wajda/Kurosawa/Strindberg/Mozart/Lennox/
        Lavoisier/Palladio,
      B=Bardot/Pascal/Brecht/Croce/Cellini/Bartók/Smetana/Spinoza/Franklin/Obama/Dylan/Marley/Pitt/Willis/
        Springsteen/Streisand/Lancaster/Becker/Borg/Bertolucci/Craxi/Vespa/Grillo/Pasternak/Vian/Gates/Clinton/
        Keaton/Britten/Fenoglio/Antonacci/Wilder/Affleck,
      C=Chaplin/Darwin/Dickens/Baudelaire/Debussy/Monet/Aznavour/Deneuve/Cardinale/Chanel/Dior/Goldoni/Collodi/
        Pavese/Colombo/Colomb/Cavour/Monteverdi/Verdone/Baglioni/Abbado/Fracci/Cassola/Eastwood/Gable/Grant/Heston/
        Perrault/Gounod/Trenet/Lelouch/Chabrol/Schiffer/Bukowski/Lindbergh/Orff/Malaparte/Rubbia/Ancelotti/Bisio/
        Blanchett/Theron/Gadda/Carrà,
      D=Alighieri/Diderot/Defoe/Bowie/Hoffman/Buzzati/Fo/Maraini/Modugno/Argento/Risi/Zoff/Maradona/Velázquez/
        Cimarosa/Scarlatti/Eisenhower/Trump/Beckham/Lynch/Hume/Gillespie/Sutherland/Abatantuono/Auteuil/Washington,
      E=Grieg/Fermi/Degas/Manet/Zola/Piaf/Hemingway/Montale/Morante/Morricone/Caruso/Salgari/Duse/Scola/Olmi/Ferrari/
        Biagi/Jannacci/Ramazzotti/Ruggeri/Greggio/Mentana/Vittorini/Flaiano/Presley/Taylor/Clapton/Poe/Munch/Schiele/
        Delacroix/Rostand/Ionesco/Satie/Macron/Kästner/Merckx/Fitzgerald/Dickinson/Pound/Hopper/Mörike/Nolde/Toti/
        Bennato,
      F=Fellini/Kafka/Liszt/Schubert/Chopin/Nietzsche/Schiller/Petrarca/Goya/Sinatra/Truffaut/Mitterrand/Rabelais/
        Mauriac/Sagan/Zeffirelli/Battiato/Guccini/Totti/Coppi/Capello/Borromini/Brunelleschi/Castro/Engels/Hölderlin/
        Dostoevskij/Astaire/Capra/Coppola/Mercury/Roosevelt/Mannoia/Fazio/Cossiga/Moser/Beckenbauer/Léger/Mistral/
        Lang/Kahlo/Marinetti/Magellano/Tozzi/Cilea/Rosi,
      G=Verdi/Puccini/Rossini/Garibaldi/Mazzini/Leopardi/Pascoli/Carducci/Verga/Ungaretti/Boccaccio/Parini/Galilei/
        Marconi/Donizetti/Casanova/Deledda/Bartali/Morandi/Gaber/Paoli/Nannini/Armani/Versace/Andreotti/Agnelli/
        Tornatore/Salvatores/Lollobrigida/Proietti/Buffon/Rivera/Flaubert/Maupassant/Apollinaire/Bizet/Brassens/
        Simenon/Sand/Depardieu/Eiffel/Braque/Courbet/Pompidou/Mahler/Klimt/Grass/Gershwin/Orwell/Garbo/Kelly/Peck/
        Cooper/Clooney/Lucas/Byron/Händel/Vasari/Rodari/Gozzano/Bassani/Bernini/Tiepolo/Giolitti/Amelio/Guareschi/
        Fauré/Büchner,
      H=Ibsen/Hesse/Heine/Böll/Kohl/Balzac/Matisse/Berlioz/Daumier/Bergson/Melville/Bogart/Ford/Fonda/Truman/
        Kissinger/Andersen/Karajan/Kleist/Bosch/Troyat/Poincaré/Purcell/Grant/Wells,
      I=Newton/Kant/Calvino/Svevo/Silone/Nievo/Montanelli/Stravinskij/Stravinsky/Strawinsky/Bergman/Asimov/Allende/
        Adjani/Huppert/Fleming/Pizzetti/Pindemonte/Turgenev/Lendl/Zanicchi/Fossati/Pivetti,
      J=Bach/Brahms/Haydn/Strauss/Goethe/Kepler/Gutenberg/Verne/Racine/Cocteau/Prévert/Brel/Gabin/Moreau/Sartre/
        Rousseau/Chirac/Jaurès/Giono/Anouilh/Tati/Belmondo/Hallyday/Offenbach/Massenet/Joyce/Austen/London/Conrad/
        Steinbeck/Kerouac/Keats/Milton/Swift/Lennon/Hendrix/Joplin/Baez/Kennedy/Wayne/Dean/Travolta/Nicholson/Depp/
        Roberts/Foster/Malkovich/Miró/Pollock/Vermeer/Borges/Saramago/Sibelius/Watt/McEnroe/Lopez/Tolkien/Rowling,
      K=Marx/Adenauer/Popper/Lorenz/Lagerfeld/Costner/Douglas/Basinger/Winslet/Reeves/Follett/Blixen/Kinski/
        Tucholsky/Weill/Wojtyla/Moss/Spacey,
      L=Beethoven/Pirandello/Pavarotti/Ariosto/Visconti/Sciascia/Battisti/Dalla/Ligabue/Pausini/Einaudi/Galvani/
        Cherubini/Boccherini/Comencini/Banfi/Wertmüller/Pasteur/Aragon/Blum/Blériot/Braille/Besson/Malle/Ferré/
        Armstrong/Bernstein/Minnelli/Bacall/Olivier/Tolstoj/Tolstoï/Buñuel/Sepúlveda/Carroll/Messi/Uhland/Longanesi/
        Cuccarini/Littizzetto/DiCaprio/Ronconi/Capuana/Walesa,
      M=Hunziker/Proust/Ravel/Curie/Pagnol/Duras/Yourcenar/Montaigne/Chagall/Platini/Callas/Monroe/Brando/Dietrich/
        Mastroianni/Antonioni/Monicelli/Troisi/Vitti/Bellucci/Buonarroti/Polo/Montessori/Pantani/Bongiorno/Costanzo/
        Ranieri/Serao/Soldati/Draghi/Renzi/Luther/Planck/Heidegger/Frisch/Schumacher/Twain/Thatcher/Jackson/Jagger/
        Gibson/Streep/Scorsese/Cervantes/Gandhi/Kundera/Gorbaciov/Faraday/Utrillo/Robespierre/Bellocchio/Hack/
        Pfeiffer,
      N=Bonaparte/Machiavelli/Paganini/Copernico/Copernic/Kopernikus/Gogol/Mandela/Moretti/Manfredi/Kidman/Cage/
        Sarkozy/Lauda/Bohr/Tesla/Bixio/Sauro/Rota/Ginzburg/Campbell/Tommaseo/Poussin/Boileau/Frassica/Bobbio,
      O=Wilde/Welles/Hardy/Vanoni/Muti/Fallaci/Berti/Respighi/Sharif/Stone/Cromwell/Bismarck/Hahn/Dix/Kokoschka/
        Pamuk/Messiaen/Preminger,
      P=Picasso/Cézanne/Gauguin/Verlaine/Valéry/Éluard/Claudel/Corneille/Mérimée/Loti/Klee/Rubens/Mondrian/Neruda/
        Mascagni/Pasolini/Levi/Villaggio/Baudo/Bonolis/Mennea/Maldini/Avati/Germi/Sorrentino/Togliatti/Nenni/
        Metastasio/Newman/McCartney/Sellers/Almodóvar/Domingo/Coelho/Ronsard/Hindemith/Handke/Daniele/Pravo,
      Q=Tarantino/Sella,
      R=Wagner/Schumann/Koch/Rilke/Musil/Descartes/Magritte/Kipling/Stevenson/Reagan/Nixon/Redford/Gere/Burton/
        Polanski/Altman/Benigni/Rossellini/Guttuso/Muti/Tebaldi/Leoncavallo/Sanzio/Baggio/Prodi/Arbore/Zero/
        Cocciante/Pozzetto/Vianello/Fiorello/Saviano/Vecchioni/Federer/Nadal/Amundsen/Queneau/Barthes/Messner/Diesel/
        Starr/Bacchelli/Crowe/Valentino,
      S=Stone/Freud/Dalí/Loren/Spielberg/Kubrick/Connery/Stallone/King/Beckett/Quasimodo/Pellico/Pertini/Berlusconi/
        Mattarella/Leone/Sandrelli/Ferilli/Botticelli/Mallarmé/Gainsbourg/Signoret/Beauvoir/Guitry/Bernhardt/Veil/
        Zweig/Graf/Laurel/Prokofiev/Kierkegaard/Wonder/Jobs/Hawking/Poitier/Bolívar/Morse/Rushdie/Accorsi/Penn,
      T=Mann/Fontane/Storm/Heuss/Edison/Jefferson/Tasso/Vecellio/Cruise/Hanks/Turner/Capote/Blair/Burton/Gautier/
        Géricault/Brass/Ferro/Speri/Savalas/Eliot/Hobbes/Woods/Servillo/Cutugno,
      U=Eco/Foscolo/Saba/Tognazzi/Boccioni/Nobile/Veronesi/Bossi/Giordano/Thurman/Andress/Bolt/Jürgens/Lindenberg/
        Seeler/Grant,
      V=Hugo/Gogh/Bellini/Alfieri/Gassman/Monti/Brancati/Pratolini/Lisi/Rossi/Sgarbi/Woolf/Nabokov/Kandinskij/Putin/
        Lenin/Leigh/Redgrave/Mastandrea/Gemito/Golino/Havel/Pareto,
      W=Shakespeare/Churchill/Disney/Allen/Mozart/Whitman/Faulkner/Scott/Thackeray/Wenders/Brandt/Busch/Röntgen/
        Heisenberg/Houston/Smith/Veltroni/Chiari/Blake/Herzog/Bonatti/Goldberg,
      Y=Montand/Gagarin/Gagarine/Arafat/Ono/Brynner/Noah/Mishima/Menuhin,
      Z=Zidane/Ibrahimovic,
  forenames:  # first letters, repeated in rough proportion to their use
    columns: initial
    rows: >
      A/A/A/A/A/B/B/C/C/C/D/D/E/E/E/F/F/F/G/G/G/G/H/I/J/J/J/ K/L/L/L/M/M/M/M/N/N/O/P/P/P/Q/R/R/R/S/S/S/T/T/U/V/V/W/Y/Z

places: >  # name=latitude=longitude
  Paris/Parigi=48.9=2.3, Lille=50.6=3.1, Marseille/Marsiglia=43.3=5.4, Lyon/Lione=45.8=4.8, Brest=48.4=-4.5,
  Strasbourg=48.6=7.8, Bordeaux=44.8=-0.6, Toulouse=43.6=1.4, Nice/Nizza=43.7=7.3, Nantes=47.2=-1.6, Rennes=48.1=-1.7,
  Metz=49.1=6.2, Nancy=48.7=6.2, Dijon=47.3=5, Reims=49.3=4, Rouen=49.4=1.1, Caen=49.2=-0.4, Orléans=47.9=1.9,
  Tours=47.4=0.7, Limoges=45.8=1.3, Grenoble=45.2=5.7, Montpellier=43.6=3.9, Perpignan=42.7=2.9, Dunkerque=51=2.4,
  Calais=51=1.9, Pau=43.3=-0.4, Bayonne=43.5=-1.5, Amiens=49.9=2.3, Toulon=43.1=5.9, Rome/Roma/Rom=41.9=12.5,
  Milan/Milano/Mailand=45.5=9.2, Naples/Napoli/Neapel=40.9=14.3, Turin/Torino=45.1=7.7,
  Venice/Venise/Venezia/Venedig=45.4=12.3, Florence/Firenze=43.8=11.3, Genoa/Gênes/Genova=44.4=8.9, Bologna=44.5=11.3,
  Bari=41.1=16.9, Palermo=38.1=13.4, Trieste=45.6=13.8, Berlin/Berlino=52.5=13.4, Hamburg=53.6=10,
  Munich/München=48.1=11.6, Cologne/Köln=50.9=7, Frankfurt=50.1=8.7, Bonn=50.7=7.1, Vienna/Wien=48.2=16.4,
  Zurich/Zürich=47.4=8.5, Geneva/Genève=46.2=6.1, London/Londres/Londra=51.5=-0.1, Dublin=53.3=-6.3, Madrid=40.4=-3.7,
  Barcelona=41.4=2.2, Lisbon=38.7=-9.1, Brussels/Bruxelles=50.8=4.4, Amsterdam=52.4=4.9, Oslo=59.9=10.8,
  Stockholm=59.3=18.1, Warsaw=52.2=21, Prague=50.1=14.4, Athens=38=23.7, Moscow=55.8=37.6, Cairo=30=31.2, New
  York/NYC/N.Y.C=40.7=-74, Boston=42.4=-71.1, Philadelphia/Philly=40=-75.2, Washington/D.C=38.9=-77,
  Baltimore=39.3=-76.6, Pittsburgh=40.4=-80, Buffalo=42.9=-78.9, Albany=42.7=-73.8, Syracuse=43=-76.1,
  Rochester=43.2=-77.6, Cleveland=41.5=-81.7, Akron=41.1=-81.5, Toledo=41.7=-83.6, Columbus=40=-83,
  Cincinnati=39.1=-84.5, Detroit=42.3=-83, Lansing=42.7=-84.6, Flint=43=-83.7, Chicago=41.9=-87.6, Milwaukee=43=-87.9,
  Indianapolis=39.8=-86.2, Louisville=38.3=-85.8, Nashville=36.2=-86.8, Memphis=35.1=-90, Atlanta=33.7=-84.4,
  Charlotte=35.2=-80.8, Raleigh=35.8=-78.6, Richmond=37.5=-77.4, Miami=25.8=-80.2, Tampa=28=-82.5, Orlando=28.5=-81.4,
  Jacksonville=30.3=-81.7, New Orleans=30=-90.1, Houston=29.8=-95.4, Dallas=32.8=-96.8, Austin=30.3=-97.7, San
  Antonio=29.4=-98.5, El Paso=31.8=-106.5, Tulsa=36.2=-96, Oklahoma City=35.5=-97.5, Kansas City=39.1=-94.6, St
  Louis=38.6=-90.2, Omaha=41.3=-95.9, Des Moines=41.6=-93.6, Minneapolis=45=-93.3, Denver=39.7=-105,
  Albuquerque=35.1=-106.6, Santa Fe=35.7=-105.9, Phoenix=33.4=-112.1, Tucson=32.2=-111, Las Vegas/Vegas=36.2=-115.1,
  Reno=39.5=-119.8, Salt Lake City=40.8=-111.9, Boise=43.6=-116.2, Seattle=47.6=-122.3, Spokane=47.7=-117.4,
  Portland=45.5=-122.7, Sacramento=38.6=-121.5, San Francisco/S.F=37.8=-122.4, Los Angeles/L.A=34.1=-118.2, San
  Diego=32.7=-117.2, Toronto=43.7=-79.4, Montreal=45.5=-73.6
