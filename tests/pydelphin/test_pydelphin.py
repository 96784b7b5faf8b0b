"""PyDelphin, unchanged, as a client of pleach-ace and a reader of Pleach's profiles.

Usage: python3 tests/pydelphin/test_pydelphin.py FOLDER

FOLDER holds the executables `pleach` and `pleach-ace`, as target/release does.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

from delphin import ace, itsdb, mrs
from delphin.codecs import simplemrs

GRAMMAR = Path(__file__).resolve().parents[2] / "grammars" / "english"
SENTENCE = "the dog chases the cats"
AMBIGUOUS = "I saw the man on the hill with the telescope"
QUIET: Any = subprocess.DEVNULL


def run(*command: object, stdin: str = "") -> subprocess.CompletedProcess[str]:
    words = [str(word) for word in command]
    return subprocess.run(words, input=stdin, capture_output=True, text=True, check=False)


class PyDelphinTest(unittest.TestCase):
    pleach: Path
    pleach_ace: Path
    scratch: Path
    image: Path

    @classmethod
    def setUpClass(cls) -> None:
        """Compile a copy of the grammar and delete it: the image must need no other file."""
        cls.scratch = Path(tempfile.mkdtemp())
        cls.addClassCleanup(shutil.rmtree, cls.scratch)
        os.environ["PLEACH_CACHE_DIR"] = str(cls.scratch / "cache")
        cls.image = cls.scratch / "english.dat"
        copy = shutil.copytree(GRAMMAR, cls.scratch / "source")
        ace.compile(copy / "config.tdl", cls.image, executable=cls.pleach_ace, stderr=QUIET)
        shutil.rmtree(copy)

    def parser(self, *flags: str, tsdbinfo: bool = True) -> ace.ACEParser:
        return ace.ACEParser(
            self.image, list(flags), self.pleach_ace, tsdbinfo=tsdbinfo, stderr=QUIET
        )

    def output(self, *command: object, stdin: str = "") -> str:
        done = run(*command, stdin=stdin)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def delphin(self, *arguments: object) -> str:
        return self.output(sys.executable, "-m", "delphin.main", *arguments)

    def test_each_input_gets_its_own_answer_in_both_protocols(self) -> None:
        inputs = [SENTENCE, "the dogs chases the cats", 'a \\ "(:results . @\rx', AMBIGUOUS]
        for tsdbinfo in (True, False):
            with self.parser(tsdbinfo=tsdbinfo) as parser:
                self.assertEqual(parser.ace_version, (0, 9, 34))
                answers = [parser.interact(text) for text in inputs]
            self.assertEqual([len(answer.results()) for answer in answers], [1, 0, 0, 5])
            result = answers[0].result(0)
            self.assertEqual(result.derivation().entity, "subject-head")
            self.assertTrue(mrs.is_well_formed(result.mrs()))

    def test_an_answer_has_labels_tokens_and_errors(self) -> None:
        with self.parser() as parser:
            answer, unknown = parser.interact("Kim sleeps"), parser.interact("Kim snorkels")
        self.assertEqual(answer.result(0)["tree"], '("S" ("NP" ("Kim")) ("VP" ("VP" ("sleeps"))))')
        self.assertEqual(
            [token.form for token in answer.tokens("initial").tokens], ["Kim", "sleeps"]
        )
        self.assertEqual(answer["run"]["rules"], 15)
        self.assertIn("snorkels", unknown["error"])

    def test_flags_shape_the_results(self) -> None:
        with self.parser("-n", "2", "--rooted-derivations", "--udx=all") as parser:
            results = parser.interact(AMBIGUOUS).results()
        self.assertEqual(len(results), 2)
        root = results[0].derivation()
        self.assertEqual((root.entity, root.daughters[0].type), ("root", "subject-head-phrase"))
        with self.parser("-1", "-r", "root phrase") as parser:
            self.assertEqual(len(parser.interact("the big dog").results()), 1)
        with self.parser("--max-words", "4", "--timeout", "60") as parser:
            self.assertIn("--max-words", parser.interact(SENTENCE)["error"])

    def test_yy_tokens_keep_their_tags(self) -> None:
        line = (
            '(1, 0, 1, <0:3>, 1, "Kim", 0, "null", "NNP" 0.75 "NN" 0.25) '
            '(2, 1, 2, <4:10>, 1, "sleeps", 0, "null", "VBZ" 1.0)'
        )
        with self.parser("-y") as parser:
            broken, answer = parser.interact("(1, 0"), parser.interact(line)
        self.assertIn("YY", broken["error"])
        self.assertEqual(len(answer.results()), 1)
        self.assertEqual(answer.tokens("initial").tokens[0].pos, [("NNP", 0.75), ("NN", 0.25)])

    def test_the_generator_says_what_was_parsed_in_both_protocols(self) -> None:
        with self.parser() as parser:
            meaning = simplemrs.encode(parser.interact(SENTENCE).result(0).mrs())
        for tsdbinfo, key in ((True, "surface"), (False, "SENT")):
            with ace.ACEGenerator(
                self.image, executable=self.pleach_ace, tsdbinfo=tsdbinfo, stderr=QUIET
            ) as generator:
                self.assertEqual(generator.interact("[ not an MRS ]").results(), [])
                results = generator.interact(meaning).results()
            sentences = [result[key] for result in results]
            self.assertIn(SENTENCE, sentences)
            self.assertIn("the cats are chased by the dog", sentences)

    def test_parsing_pipes_into_generating(self) -> None:
        parsed = self.output(self.pleach_ace, "-g", self.image, "-1", stdin="Kim sleeps\n")
        generated = self.output(self.pleach_ace, "-g", self.image, "-e", stdin=parsed)
        self.assertEqual(generated.strip(), "Kim sleeps")

    def test_delphin_process_and_profile_run_agree(self) -> None:
        own, theirs, generated = (self.scratch / name for name in ("own", "theirs", "generated"))
        self.output(self.pleach, "profile", "run", GRAMMAR, GRAMMAR / "suite.txt", own)
        suite = itsdb.TestSuite(own)
        for table in suite.schema:
            for row in suite[table]:
                self.assertEqual(len(list(row)), len(suite.schema[table]))
        first = next(suite.processed_items())
        self.assertEqual((first["i-input"], first["readings"]), ("The dog chases the cats.", 1))

        process = ("process", "-g", self.image, "--executable", self.pleach_ace)
        self.delphin(*process, "-s", own, theirs)
        lines = self.delphin("compare", own, theirs).splitlines()
        self.assertGreater(len(lines), 40)
        for line in lines:
            self.assertRegex(line, r"<0,\d+,0>")
        self.output(self.pleach, "profile", "compare", own, theirs)

        self.delphin(*process, "-e", "--select", "result.mrs where i-id = 1", "-s", own, generated)
        self.assertIn(SENTENCE, [row["surface"] for row in itsdb.TestSuite(generated)["result"]])

    def test_compare_names_what_an_edit_lost_and_answers_no(self) -> None:
        edited = shutil.copytree(GRAMMAR, self.scratch / "edited")
        rules = edited / "rules.tdl"
        rules.write_text(rules.read_text().replace("bare-noun :=", "; bare-noun :="))
        suite, before, after = (self.scratch / name for name in ("suite.txt", "before", "after"))
        suite.write_text(f"{SENTENCE}\ndogs bark\n")
        self.output(self.pleach, "profile", "run", GRAMMAR, suite, before)
        self.output(self.pleach, "profile", "run", edited, suite, after)
        done = run(self.pleach, "profile", "compare", before, after, "--format", "json")
        self.assertEqual((done.returncode, json.loads(done.stdout)["lost"]), (1, [2]))
        self.assertIn("2\t<0,0,1>", self.delphin("compare", after, before))

    def test_what_cannot_be_done_is_refused(self) -> None:
        foreign = self.scratch / "ace.dat"
        foreign.write_bytes(bytes(range(256)) + bytes(256))
        for arguments, reason in [
            (["-g", self.image, "--ubertagging=0.001"], "does not support `--ubertagging`"),
            (["-g", self.image, "-r", "rot"], "`rot`"),
            (["-g", foreign], "-G FILE"),
            ([], "-g"),
        ]:
            done = run(self.pleach_ace, *arguments)
            self.assertEqual((done.returncode, done.stdout), (2, ""))
            self.assertIn(reason, done.stderr)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    folder = Path(sys.argv.pop(1)).resolve()
    PyDelphinTest.pleach, PyDelphinTest.pleach_ace = folder / "pleach", folder / "pleach-ace"
    unittest.main(warnings="ignore")
