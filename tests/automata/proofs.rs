//! Proofs hold for their own pair, and nothing can be made to hold for a pair that differs.

use fastrand::Rng;
use samelang::{Automaton, Dialect, Expect, Format, Operand, Options, proof};
use serde_json::{Value, json};

use crate::common::run;
use crate::families::nth_from_end;
use crate::naive::{Edge, Nfa, Transducer, least};

fn prove([left, right]: &[Operand; 2]) -> Option<String> {
    proof::prove(left, right, &Options::default()).unwrap()
}

fn is_valid([left, right]: &[Operand; 2], text: &str) -> bool {
    proof::verify(left, right, text.as_bytes(), &Options::default())
        .unwrap()
        .valid
}

fn with_pairs(pairs: Vec<Value>) -> String {
    json!({"format": "samelang-proof", "version": 1, "pairs": pairs}).to_string()
}

#[test]
fn a_proof_survives_no_edit_of_the_machine_that_changes_its_language() {
    let mut rng = Rng::with_seed(21);
    let mut rejected = 0;
    for _ in 0..400 {
        let [a, mut b] = Nfa::random_pair(&mut rng, 5);
        let sides = [a.build().into(), b.build().into()];
        let proof = prove(&sides);
        assert_eq!(proof.is_some(), least(&a, &b, Expect::Same).is_none());
        let Some(proof) = proof else { continue };
        assert!(is_valid(&sides, &proof), "{a:?} {b:?}");
        assert!(!is_valid(&sides, &proof[..rng.usize(..proof.len() - 2)]));

        let size = b.accepting.len();
        if rng.bool() {
            b.accepting[rng.usize(..size)] ^= true;
        } else {
            b.edges.push(Edge {
                from: rng.usize(..size),
                letter: Some(0),
                to: rng.usize(..size),
            });
        }
        if least(&a, &b, Expect::Same).is_some() {
            let edited = [a.build().into(), b.build().into()];
            assert!(!is_valid(&edited, &proof), "{a:?} {b:?}");
            rejected += 1;
        }
    }
    assert!(rejected > 50, "{rejected}");
}

#[test]
fn machines_with_outputs_have_proofs_exactly_when_they_are_the_same() {
    let mut rng = Rng::with_seed(22);
    let mut counts = [0, 0];
    for _ in 0..300 {
        let [a, b] = Transducer::random_pair(&mut rng);
        let sides = [a.build().into(), b.build().into()];
        let proof = prove(&sides);
        counts[usize::from(proof.is_some())] += 1;
        if let Some(proof) = proof {
            assert!(is_valid(&sides, &proof), "{a:?} {b:?}");
            continue;
        }
        // Pairing each state with its doubles is a proof unless the one changed transition matters.
        let mut pairs = Vec::new();
        for state in 0..b.states.len() {
            let original = state % a.states.len();
            pairs.push(json!([[format!("s{original}")], [format!("s{state}")]]));
        }
        assert!(!is_valid(&sides, &with_pairs(pairs)), "{a:?} {b:?}");
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}

#[test]
fn a_proof_about_moore_machines_covers_the_first_output() {
    let machine = |first: &str| {
        let table = format!("a output\n->p q {first}\nq q later");
        Automaton::parse(&table, Format::Table).unwrap().into()
    };
    let proof = prove(&[machine("first"), machine("first")]).unwrap();
    assert!(!is_valid(&[machine("first"), machine("other")], &proof));
}

#[test]
fn every_pair_of_a_proof_is_needed() {
    let sides = ["ends-in-ab", "ends-in-ab-long"].map(|name| {
        Automaton::read(format!("fixtures/tables/{name}.table"))
            .unwrap()
            .into()
    });
    let proof: Value = prove(&sides).unwrap().parse().unwrap();
    let mut pairs = proof["pairs"].as_array().unwrap().clone();
    assert_eq!(pairs.len(), 5);
    for dropped in 0..pairs.len() {
        let mut fewer = pairs.clone();
        fewer.remove(dropped);
        assert!(!is_valid(&sides, &with_pairs(fewer)));
    }
    pairs.push(json!([["none"], ["F"]]));
    assert!(!is_valid(&sides, &with_pairs(pairs)));
}

#[test]
fn the_classic_blow_up_has_a_short_proof() {
    let sides = [nth_from_end(25, 1).into(), nth_from_end(25, 2).into()];
    let proof = prove(&sides).unwrap();
    assert!(proof.lines().count() < 200 && is_valid(&sides, &proof));
    assert!(!is_valid(
        &[nth_from_end(25, 1).into(), nth_from_end(26, 2).into()],
        &proof
    ));
}

#[test]
fn a_proof_about_patterns_covers_every_character() {
    let patterns = |right: &str| {
        [r"(?!b)[a-c]+\d", right]
            .map(|source| Operand::pattern(source, Dialect::Python, "").unwrap())
    };
    let proof = prove(&patterns(r"[ac][a-c]*\d")).unwrap();
    assert!(is_valid(&patterns(r"[ac][a-c]*\d"), &proof));
    assert!(!is_valid(&patterns(r"[ac][a-c]*[0-9]"), &proof));
}

/// These files must never be regenerated: they stand for what users have stored.
#[test]
fn stored_proofs_of_version_1_still_hold() {
    for line in [
        "verify fixtures/tables/ends-in-ab.table fixtures/jflap/ends-in-ab.jff fixtures/stored/automata.v1.proof",
        "verify 're:(ab)*a' 're:a(ba)*' --dialect textbook fixtures/stored/textbook.v1.proof",
        r"verify 're:\w+(?<!_)' 're:\w*[^\W_]' --dialect python fixtures/stored/patterns.v1.proof",
    ] {
        assert_eq!(
            run(line).stdout,
            "valid: the proof shows that the two are the same\n",
            "{line}"
        );
    }
}

/// Both were written for a reading of `\R` and of lookbehinds that was not quite Java's. Only the
/// first is true.
#[test]
fn a_stored_proof_about_a_pattern_that_is_now_read_more_exactly_holds_if_it_is_true() {
    let verify = |arguments: &str| run(&format!("verify --dialect java {arguments}")).stdout;
    let patterns = r"'re:\R?\S(?<!\p{Lu})a+' 're:\R?\S(?<!\p{Lu})aa*'";
    assert!(verify(&format!("{patterns} fixtures/stored/java-true.v1.proof")).starts_with("valid"));
    assert!(
        verify(&format!("{patterns} fixtures/stored/java-false.v1.proof")).starts_with("invalid")
    );
    assert!(
        verify(r"'re:(?:\R){2}' 're:\R\R' fixtures/stored/java-false.v1.proof")
            .starts_with("invalid")
    );
}

/// This choice was taken for a `\b`, so the proof has no states for its repeat.
#[test]
fn a_stored_proof_about_a_repeated_choice_of_lookarounds_holds() {
    let patterns = "'re:a((?<=a)(?=b)|(?<=c)(?=d))*[bd]+' 're:a[bd][bd]*'";
    let proof = "fixtures/stored/java-lookarounds.v1.proof";
    assert_eq!(
        run(&format!("verify --dialect java {patterns} {proof}")).status,
        0
    );
}

#[test]
fn nothing_is_proven_about_a_pattern_on_which_its_engine_breaks_the_rules() {
    let [left, right] = ["a+b+(?<=a+b+)", "a+b+"]
        .map(|source| Operand::pattern(source, Dialect::Java, "").unwrap());
    let error = proof::prove(&left, &right, &Options::default()).unwrap_err();
    assert!(error.message().contains("miscounts the length"), "{error}");
    assert_eq!(
        left.to_automaton(&Default::default()).unwrap_err().kind(),
        samelang::ErrorKind::Undecided
    );
}

#[test]
fn a_proof_from_a_later_release_asks_for_an_upgrade() {
    let side = Operand::pattern("a", Dialect::Textbook, "").unwrap();
    let later = br#"{"format": "samelang-proof", "version": 2}"#;
    let error = proof::verify(&side, &side, later, &Options::default()).unwrap_err();
    assert_eq!(error.help(), Some("upgrade samelang"));
}
