//! Saving and loading plans and libraries.

use spa::library::{Library, LoadError, SavedPlan, Unsupported};

use crate::Outcome;
use crate::world::{diverted, hungry, lamp, meal, town};

#[derive(serde::Serialize, serde::Deserialize)]
struct SaveGame {
    plan: SavedPlan,
    library: Library<town::Domain>,
}

#[test]
fn plans_and_libraries_survive_text_and_binary_formats() -> Outcome {
    let (problem, mut library) = (hungry("bakery"), Library::new());
    let plan = spa::plan(&problem)?;
    library.store(&plan)?;
    let game = SaveGame { plan: plan.save(), library };
    for SaveGame { plan, library } in [
        serde_json::from_str(&serde_json::to_string(&game)?)?,
        postcard::from_bytes(&postcard::to_allocvec(&game).unwrap()).unwrap(),
        SaveGame {
            plan: SavedPlan::from_json(&game.plan.to_json())?,
            library: Library::from_json(&game.library.to_json(), &problem)?,
        },
    ] {
        assert!(plan.load(&problem)?.actions().eq(meal("bakery")));
        let broken: Result<_, spa::InvalidPlan> = plan.load(&diverted());
        assert!(broken.is_err());
        assert_eq!(plan.actions(&diverted()), meal("bakery").to_vec());
        assert!(spa::Planner::new().retrieve(&library, &hungry("inn"))?.is_some());
    }
    Ok(())
}

#[test]
fn a_case_that_the_domain_cannot_run_is_kept_aside() -> Outcome {
    let mut library = Library::new();
    library.store(&spa::plan(&lamp("light"))?)?;
    let changed = Library::from_json(&library.to_json(), &lamp("kindle"))?;
    assert_eq!((changed.len(), changed.unsupported().len()), (0, 1));
    let case: &Unsupported = changed.unsupported().next().unwrap();
    assert!(case.id().get() == 1 && case.cause().contains("light"));
    assert_eq!(Library::from_json(&changed.to_json(), &lamp("light"))?.len(), 1);
    Ok(())
}

#[test]
fn a_file_that_cannot_be_loaded_says_why() {
    assert!(matches!(
        SavedPlan::from_json("{"),
        Err(LoadError::Damaged { cause, .. }) if !String::is_empty(&cause)
    ));
    assert!(matches!(
        SavedPlan::from_json(r#"{"format":"spa-plan","version":9999}"#),
        Err(LoadError::NewerVersion { found: 9999_u64, supported: 1_u64.., .. })
    ));
    assert!(matches!(
        SavedPlan::from_json(&Library::<town::Domain>::new().to_json()),
        Err(LoadError::WrongKind { found, expected: "spa-plan", .. }) if found == "spa-library"
    ));
}
