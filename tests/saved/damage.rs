//! Files that must be refused, and files that are merely odd.

use serde_json::Value;
use spa::Planner;
use spa::library::{Library, LoadError, SavedPlan};

use crate::{LIBRARY_V1, PLAN_V1, letter_errand};

fn refusal(text: &str) -> LoadError {
    Library::from_json(text, &letter_errand()).unwrap_err()
}

#[test]
fn a_file_that_is_cut_short_anywhere_is_damaged() {
    for end in 0..LIBRARY_V1.trim_end().len() {
        assert!(matches!(refusal(&LIBRARY_V1[..end]), LoadError::Damaged { .. }), "{end}");
    }
}

#[test]
fn a_newer_version_is_called_that_whatever_else_it_holds() {
    let error = refusal(r#"{"cases": 7, "version": 3, "format": "spa-library"}"#);
    assert!(matches!(error, LoadError::NewerVersion { found: 3, supported: 2, .. }));
}

#[test]
fn a_plan_and_a_library_are_not_taken_for_each_other() {
    assert_eq!(
        refusal(PLAN_V1).to_string(),
        r#"the data's format is "spa-plan", not "spa-library""#
    );
    assert!(matches!(SavedPlan::from_json(LIBRARY_V1), Err(LoadError::WrongKind { .. })));
}

#[test]
fn a_contradiction_is_named_with_its_place() {
    for (from, to, cause) in [
        (r#""version":1"#, r#""version":0"#, "there is no format version 0"),
        (r#""next_id":3"#, r#""next_id":0"#, "`next_id` must lie between"),
        (r#""id":2"#, r#""id":1"#, "entry 2 of `cases`: an earlier case has the id 1"),
        (r#""id":2"#, r#""id":0"#, "entry 2 of `cases`: the id must lie between"),
        (r#""args":[2]"#, r#""args":[3]"#, "entry 1 of `cases`: it refers to object 3"),
        (r#""from":3"#, r#""from":4"#, "entry 1 of `cases`: it refers to step 4"),
        (r#""reason":0"#, r#""reason":70"#, "entry 1 of `cases`: it refers to link 70"),
        (r#""goals""#, r#""aims""#, "entry 1 of `cases`: missing field `goals`"),
    ] {
        let message = refusal(&LIBRARY_V1.replace(from, to)).to_string();
        assert!(message.starts_with(&format!("the data is damaged: {cause}")), "{message}");
    }
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let deep = "[".repeat(200_000) + &"]".repeat(200_000);
    assert!(matches!(refusal(&deep), LoadError::Damaged { .. }));
    let text = LIBRARY_V1.replace(r#""id":2"#, &format!(r#""id":2,"x":{deep}"#));
    let library = Library::from_json(&text, &letter_errand()).unwrap();
    assert!(serde_json::to_string(&library).unwrap().contains(&deep));
}

#[test]
fn a_byte_order_mark_and_other_layout_change_nothing() {
    let pretty = format!("\u{feff}{:#}", serde_json::from_str::<Value>(LIBRARY_V1).unwrap());
    assert_eq!(
        Library::from_json(&pretty.replace('\n', "\r\n"), &letter_errand()).unwrap().len(),
        2
    );
}

/// Changes one value somewhere in the tree, mostly to one of the same kind.
fn mutate(value: &mut Value, random: &mut fastrand::Rng) {
    const WORDS: [&str; 8] = ["go", "take", "at", "lies", "distance", "Place", "HOME", ""];
    let stops = random.u8(..10) == 0;
    match value {
        Value::Array(items) if !items.is_empty() => {
            let at = random.usize(..items.len());
            match (stops, random.bool()) {
                (false, _) => mutate(&mut items[at], random),
                (true, true) => items.push(items[at].clone()),
                (true, false) => drop(items.remove(at)),
            }
        }
        Value::Object(fields) if stops => {
            let flag = ["not", "constant", "twin"][random.usize(..3)];
            fields.insert(flag.into(), if flag == "twin" { [1, 2].into() } else { true.into() });
        }
        Value::Object(fields) => {
            let lists = fields.values().filter(|value| value.is_array()).count();
            let mut values: Vec<_> = fields.values_mut().collect();
            values.retain(|value| value.is_array() || lists == 0 || random.u8(..4) == 0);
            mutate(values.swap_remove(random.usize(..values.len())), random);
        }
        _ if stops => *value = [u64::MAX, u32::MAX.into()][random.usize(..2)].into(),
        Value::String(_) => *value = WORDS[random.usize(..WORDS.len())].into(),
        _ => *value = random.u8(..4).into(),
    }
}

#[test]
fn a_mutated_file_is_refused_or_leads_to_a_valid_plan() {
    let (mut random, planner) = (fastrand::Rng::with_seed(1), Planner::new());
    let (problem, mut opened) = (letter_errand(), [0, 0]);
    for _ in 0..1000 {
        let [library, plan] = [LIBRARY_V1, PLAN_V1].map(|text| {
            let mut value = serde_json::from_str(text).unwrap();
            (0..random.u8(1..4)).for_each(|_| mutate(&mut value, &mut random));
            value.to_string()
        });
        if let Ok(mut library) = Library::from_json(&library, &problem) {
            let (recalled, _) = planner.plan_and_store(&mut library, &problem).unwrap();
            problem.validate(recalled.plan().actions()).unwrap();
            assert_eq!(
                Library::from_json(&library.to_json(), &problem).unwrap().len(),
                library.len()
            );
            assert!(library.cases().all(|case| case.to_plan().len() < 10));
            opened[0] += 1;
        }
        if let Ok(saved) = SavedPlan::from_json(&plan) {
            if let Ok(plan) = saved.load(&problem) {
                problem.validate(plan.actions()).unwrap();
            }
            planner.adapt_actions(saved.actions(&problem), &problem).unwrap();
            opened[1] += 1;
        }
    }
    assert!(opened.iter().all(|opened| (100..900).contains(opened)), "{opened:?}");
}
