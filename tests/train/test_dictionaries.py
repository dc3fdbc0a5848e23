"""Packs from dictionaries. The French here is model-written."""

import gzip
import logging
import os

import numpy as np
import pytest
from pretend_cuda import CUDA, PretendCuda

from acrosser import Solver
from acrosser.cli import main
from acrosser.engine.base.puzzle import Puzzle, Slot
from acrosser.engine.errors import AcrosserError
from acrosser.engine.experts.forms import strongest
from acrosser.engine.experts.terms import word_terms
from acrosser.engine.languages import known_languages, language
from acrosser.engine.models.loaded import LoadedPack
from acrosser.engine.packs.installed import installed_folder
from acrosser.engine.packs.store import Pack
from acrosser.engine.pipeline import Pipeline
from acrosser.engine.wiring.clues import Clues
from acrosser.train.data.dictionaries import Dictionaries, read_installed
from acrosser.train.data.inflection import inflect
from acrosser.train.data.pruning import digest
from acrosser.train.data.synthetic_clues import clauses, lessons

FRENCH = language("fr")
DEFINITIONS = {
    "errer": "Marcher sans but",
    "marcher": "Aller à pied",
    "chat": "Petit félin domestique",
    "chien": "Animal domestique qui aboie",
    "étui": "Boîte pour les lunettes",
    "rive": "Bord de la rivière",
    "aube": "Début du jour",
    "orée": "Bord de la forêt",
    "âne": "Animal aux longues oreilles",
    "pomme de terre": "Tubercule à frire",
    "pomme": "Fruit du verger",
    "terre": "Notre planète",
}
THESAURUS = "UTF-8\nflâner|1\n(Verbe)|errer|musarder (familier)\nberge|1\n(Nom)|rive|quai|large (Antonym)\n"
SMALL = ["bag.vectors=none", "bag.width=16", "bag.hidden=8", "bag.negatives=4", "bag.epochs=2", "merger_steps=5"]


def conjugated(*verbs):
    endings = FRENCH.inflections["verb"].rows[0].split()
    return [verb[:-2] + ending for verb in verbs for ending in endings]


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    folder = tmp_path_factory.mktemp("french")
    (folder / "th.dat").write_text(THESAURUS)
    (folder / "words").write_text("\n".join([*conjugated("errer", "flaner", "musarder", "marcher"), "chats", "félins"]))
    (folder / "own.tsv").write_text("answer\tclue\n" + "".join(f"{a}\t{c}\n" for a, c in DEFINITIONS.items()))
    sources = f"dictionary.sources=['mythes:{folder}/th.dat','words:{folder}/words']"
    experts = "experts=[definitions,synonyms,phrases,paths,rules]"
    return [
        "train",
        "--dictionaries",
        "--definitions",
        str(folder / "own.tsv"),
        "language=fr",
        sources,
        experts,
        *SMALL,
    ]


@pytest.fixture(scope="module")
def packs(command, tmp_path_factory):
    folder = tmp_path_factory.mktemp("packs")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ACROSSER_PACKS", str(folder))
        assert main(command) == 0
    return folder


@pytest.fixture(scope="module")
def models(packs):
    return LoadedPack(Pack(packs / "fr"))


def best(models, name, clue, length):
    found = Pipeline(models).experts[name].score(Clues([clue], np.array([length]), models.alphabet))
    ranked = found.answer[np.argsort(-found.weight, kind="stable")]
    return [models.alphabet.decode(codes) for codes in models.vocabulary[length].codes[ranked]]


def test_the_built_pack_is_installed_picked_and_not_replaced_unasked(command, packs, monkeypatch, capsys):
    monkeypatch.setenv("ACROSSER_PACKS", str(packs))
    assert os.listdir(packs) == ["fr"] and Pack(installed_folder("fr")).manifest["tricks"] is False
    slot = Slot(1, "across", ((0, 0), (0, 1), (0, 2)), "Douze romain")
    assert Solver().solve(Puzzle(3, 1, (slot,), language="fr")).answers[0].text == "XII"
    assert main(command) == 2
    assert "--overwrite" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "clue", "answer"),
    [
        ("definitions", "Bord de forêt", "OREE"),
        ("definitions", "Petits félins", "CHATS"),
        ("definitions", "Marchait sans but", "ERRAIT"),
        ("synonyms", "Flânerez", "ERREREZ"),
        ("synonyms", "FLANAIT", "ERRAIT"),
        ("phrases", "Pomme de ___", "TERRE"),
        ("paths", "Musardait", "ERRAIT"),  # two steps, through FLANER
    ],
)
def test_an_expert_inflects_its_answer_to_match_the_clue(models, name, clue, answer):
    assert best(models, name, clue, len(answer))[0] == answer


@pytest.mark.parametrize("name", ["definitions", "synonyms", "phrases", "paths"])
@pytest.mark.parametrize(("clue", "length"), [("", 4), ("de la", 4), ("Zzzz 123 ___", 4), ("Bord ___", 40)])
def test_an_expert_with_nothing_to_go_on_is_silent(models, name, clue, length):
    assert best(models, name, clue, length) == []


@pytest.mark.parametrize("name", ["definitions", "synonyms", "phrases", "paths"])
def test_an_expert_says_the_same_on_a_device_and_waits_once(models, name):
    texts = ["", "Bord de forêt", "Pomme de ___", "Petits félins", "Marchait sans but", "Musardait", "Flânerez", "Bord"]
    with PretendCuda() as mode:
        expert = Pipeline(LoadedPack(models.pack, CUDA)).experts[name]
        assert not len(expert.score(Clues(["de la"], np.array([4]), models.alphabet)).clue)
        mode.sites.clear()
        clues = Clues(texts, np.array([3, 4, 5, 5, 6, 6, 7, 40]), models.alphabet)
        found = expert.score(clues)
    assert len(found.clue) and mode.sites["syncs"].total() == 1
    for ours, theirs in zip(found, Pipeline(models).experts[name].score(clues), strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-4, atol=1e-6)


def test_phrases_need_a_blank_or_a_cue(models):
    assert best(models, "phrases", "Pomme", 5) == []
    assert best(models, "phrases", "Sorte de pomme", 5) == ["TERRE"]


def test_a_compound_shares_terms_with_its_parts(models):
    names = ["CHATPOMME", "POMME", "RIVE"]
    for code, shared in ("de", True), ("fr", False):
        terms = word_terms(models.lexicon, language(code), names).toarray()
        assert (terms[0] @ terms[1] > 0) == shared and terms[0] @ terms[2] == 0


def test_strongest_equals_sorting_each_owner():
    rng = np.random.default_rng(0)
    owner, merit = rng.integers(20, size=500), rng.random(500) * 3
    expected = [n for o in range(20) for n in sorted(np.flatnonzero(owner == o), key=lambda n: -merit[n])[:7]]
    assert strongest(owner, merit, 7).tolist() == expected


def test_a_verb_gets_its_unattested_forms_and_a_noun_is_no_verb():
    attested = set(map(str.upper, conjugated("errer"))) - {"ERRASSENT"} | {"HIVERS", "HIVE"}
    table = inflect(FRENCH, ["ERRER", "HIVER"], attested)
    assert table["ERRER"]["sui6"] == ["ERRASSENT"]
    assert table["HIVER"] == {"singular": ["HIVER"], "plural": ["HIVERS"]}


@pytest.mark.parametrize("code", known_languages())
def test_each_paradigm_has_an_ending_for_each_tag(code):
    spoken = language(code)
    assert len(spoken.tags) < 63 and spoken.common
    assert all(len(row.split()) == len(kind.tags.split()) for kind in spoken.inflections.values() for row in kind.rows)


def test_lessons_inflect_both_sides():
    found = Dictionaries([("errer", "(Vieilli) Marcher sans but ; vaguer.")], [("marcher", "aller")])
    found.spellings = set(conjugated("errer", "marcher"))
    assert clauses(found.definitions[0][1]) == ["Marcher sans but", "vaguer"]
    made = {(a, c) for seed in range(5) for a, c, _ in lessons(digest(found, FRENCH), [], 100, seed) if "but" in c}
    assert len(made) > 1 and all(clue.upper() == f"MARCH{answer[3:]} SANS BUT" for answer, clue in made)


@pytest.mark.parametrize(
    ("code", "clue", "mended"),
    [
        ("de", "Druck- werk für Klein-\nkinder", "Druckwerk für Kleinkinder"),
        ("de", "Ein- und Ausfuhr", "Ein- und Ausfuhr"),
        ("de", "Auto- Teil - alt", "Auto-Teil - alt"),
        ("fr", "AGRÉ- ABLE\xadMENT DIT", "AGRÉABLEMENT DIT"),
        ("en", "Pre- follower", "Pre- follower"),
    ],
)
def test_words_broken_across_lines_are_joined(code, clue, mended):
    assert language(code).alphabet.mend(clue) == mended


def test_each_reader_reads_its_layout(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    for folder in "wordbook/data", "wordbook/Lexique383", "net":
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "wordbook/__init__.py").touch()
    (tmp_path / "wordbook/data/glosses.txt.gz").write_bytes(gzip.compress("été\tSaison. | Belle époque.\n".encode()))
    row = "fut\tfy\têtre\tVER\t\t\t1\t1\t1\t1\tind:pas:3s;\n"
    (tmp_path / "wordbook/Lexique383/Lexique383.txt").write_bytes(("ortho\n" + row).encode("latin-1"))
    (tmp_path / "th.dat").write_bytes(THESAURUS.replace("UTF-8", "ISO8859-1").encode("latin-1"))
    for name in "noun", "verb", "adj", "adv":
        (tmp_path / f"net/data.{name}").touch()
        (tmp_path / f"net/{name}.exc").touch()
    (tmp_path / "net/noun.exc").write_text("geese goose\n")
    (tmp_path / "net/data.noun").write_text(
        '  1 licence\n01 05 n 01 goose 0 001 @ 02 n 0000 | it honks; "a wild goose"\n'
        "02 05 n 01 water_bird 0 000 | swims\n"
    )
    found = Dictionaries()
    sources = ["glosses:wordbook", "lexique:wordbook", f"mythes:{tmp_path}/th.dat", f"wordnet:{tmp_path}/net"]
    read_installed(found, FRENCH, sources)
    assert found.definitions == [
        ("été", "Saison."),
        ("été", "Belle époque."),
        ("goose", "it honks"),
        ("water bird", "swims"),
    ]
    assert found.forms == [("être", "pas3", "fut"), ("goose", "s", "geese")]
    assert [pair[1] for pair in found.synonyms] == ["errer", "musarder", "rive", "quai", "water bird"]


def test_a_missing_or_damaged_dictionary_is_named(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("acrosser"), "propagate", True)
    with pytest.raises(AcrosserError, match="no dictionary for French"):
        read_installed(Dictionaries(), FRENCH, [f"words:{tmp_path}/french", "glosses:no_such_package"])
    assert "apt install wfrench" in caplog.text and "[dictionaries]" in caplog.text
    (tmp_path / "th.dat").write_bytes(b"no such encoding\nword|1\n")
    with pytest.raises(AcrosserError, match="th.dat: cannot be read"):
        read_installed(Dictionaries(), FRENCH, [f"mythes:{tmp_path}/th.dat"])
