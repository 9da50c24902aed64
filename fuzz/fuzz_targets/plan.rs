//! A plan file. The strict reader and the forgiving one must agree on it.
#![no_main]

use spa_fuzz::{PROBLEM, source};
use spa_pddl::{ErrorKind, read_old_plan, read_plan};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let file = source(data);
    match (read_plan(&PROBLEM, &file), read_old_plan(&PROBLEM, &file)) {
        (Ok(plan), Ok(old)) => assert!(old.dropped() == 0 && old.actions().eq(plan.actions())),
        (Ok(_), Err(error)) => panic!("a valid plan is refused as an old plan: {error}"),
        (Err(error), Ok(old)) => {
            assert_eq!(error.kind(), ErrorKind::InvalidPlan, "{error}");
            let is_concurrent = error.message().contains("cannot share time");
            assert!(is_concurrent || old.dropped() > 0 || PROBLEM.validate(old.actions()).is_err());
        }
        (Err(error), Err(_)) => assert_eq!(error.to_string().lines().count(), 3),
    }
});
