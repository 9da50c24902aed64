//! A saved library or plan. Whatever loads must be saved whole, and must give only valid plans.
#![no_main]

use spa_core::Planner;
use spa_core::library::{Library, SavedPlan};
use spa_fuzz::PROBLEM;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(mut library) = Library::from_json(text, &PROBLEM) {
        let plan = Planner::new().plan_with(&library, &PROBLEM).expect("the problem has a plan");
        assert!(PROBLEM.validate(plan.plan().actions()).is_ok());
        library.store(plan.plan()).expect("the domain is the same");
        let again = Library::from_json(&library.to_json(), &PROBLEM).expect("what was saved loads");
        assert_eq!(again.len(), library.len());
        assert_eq!(again.unsupported().len(), library.unsupported().len());
    }
    if let Ok(saved) = SavedPlan::from_json(text) {
        if let Ok(plan) = saved.load(&PROBLEM) {
            assert!(PROBLEM.validate(plan.actions()).is_ok());
        }
        let again = SavedPlan::from_json(&saved.to_json()).expect("what was saved loads");
        assert_eq!(again.actions(&PROBLEM), saved.actions(&PROBLEM));
    }
});
