//! A domain and a problem, parted by `|`. Whatever reads must be written so that it reads again,
//! and `check` must find errors in just those files that do not read.
#![no_main]

use spa_fuzz::source;
use spa_pddl::{ErrorKind, check, read_problem, write};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut files = data.splitn(2, |&byte| byte == b'|');
    let [domain, problem] = [(); 2].map(|()| source(files.next().unwrap_or_default()));
    let result = read_problem(&domain, &problem);
    assert_eq!(check(&domain, Some(&problem)).errors().len() == 0, result.is_ok());
    assert!(check(&domain, None).errors().all(|error| error.line().is_some()));
    let problem = match result {
        Ok(problem) => problem,
        Err(error) => return assert_eq!(error.to_string().lines().count(), 3),
    };
    let written = write(&problem);
    match read_problem(&source(written.domain()), &source(written.problem())) {
        Ok(again) => {
            assert_eq!(again.objects().count(), problem.objects().count());
            assert_eq!(again.facts().count(), problem.facts().count());
            assert_eq!(again.goals().count() == 0, problem.goals().count() == 0);
            assert_eq!(again.validate([]).is_ok(), problem.validate([]).is_ok());
        }
        Err(error) => assert_eq!(error.kind(), ErrorKind::TooLarge, "{error}"),
    }
});
