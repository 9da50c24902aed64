//! Storing, retrieving and mapping cases.

use std::task::Poll;

use spa::library::{Case, Library, Mapping, MappingError, Recall, Recalled, Stored};
use spa::{Budget, Error, Object, Planner};

use crate::Outcome;
use crate::world::town::{self, HOME, Shop};
use crate::world::{diverted, hungry, lamp, long_road, meal};

#[test]
fn a_library_keeps_new_plans_up_to_its_capacity() -> Outcome {
    let (mut library, plan) = (Library::new(), spa::plan(&hungry("inn"))?);
    assert_eq!((library.is_empty(), library.capacity()), (true, 1000));
    let stored = library.store(&plan)?;
    let Stored::Added { case: id, evicted: None, .. } = stored else { panic!("{stored}") };
    assert_eq!((stored.changed(), id.get(), library.len()), (true, 1_u64, 1));
    let again = library.store(&plan)?;
    assert!(matches!(again, Stored::Known { case, refreshed: false, .. } if case == id));
    assert!(!again.changed());
    assert_eq!(library.store(&spa::plan(&spa::problem!(domain: town))?)?, Stored::Skipped);
    let case: Case<'_, _> = library.case(id).unwrap();
    assert!(case.id() == id && case.to_plan().actions().eq(meal("inn")));

    let mut small = library.clone();
    small.set_capacity(1);
    let stored = small.store(&spa::plan(&long_road())?)?;
    assert!(matches!(stored, Stored::Added { evicted: Some(old), .. } if old == id));
    assert!(library.remove(id) && !library.remove(id));
    assert_eq!((library.cases().len(), small.cases().len()), (0, 1));
    Ok(())
}

#[test]
fn a_case_serves_the_same_problem_with_other_objects() -> Outcome {
    let (planner, mut library, problem) = (Planner::new(), Library::default(), hungry("diner"));
    assert!(planner.retrieve(&library, &problem)?.is_none());
    let (first, stored) = planner.plan_and_store(&mut library, &hungry("inn"))?;
    assert!(first.mapping().is_none() && stored.changed());

    let mapping = planner.retrieve(&library, &problem)?.unwrap();
    assert_eq!(mapping.case(), library.cases().next().map(|case| case.id()));
    assert_eq!((mapping.goals_matched(), mapping.open_conditions()), (1, 0));
    assert!(mapping.pairs().eq([(Shop::new("inn").into(), Shop::new("diner").into())]));
    let recalled: Recalled<_> = planner.plan_with(&library, &problem)?;
    assert!(recalled.mapping().is_some() && recalled.plan().actions().eq(meal("diner")));

    let mut recall: Recall<_> = planner.start_plan_with(&library, &problem);
    let Poll::Ready(recalled) = recall.run(Budget::UNLIMITED) else { panic!("not ready") };
    assert!(recalled?.into_plan().actions().eq(meal("diner")));
    assert!(recall.statistics().ring().is_some());
    let mut recall = planner.start_plan_with(&library, &problem);
    recall.canceller().cancel();
    assert!(matches!(recall.run(&mut Budget::work(100)), Poll::Ready(Err(Error::Cancelled))));
    Ok(())
}

#[test]
fn one_plan_is_mapped_without_a_library() -> Outcome {
    let (planner, old) = (Planner::new(), spa::plan(&hungry("inn"))?);
    let mapping = planner.map_objects(&old, &diverted())?;
    assert!(mapping.case().is_none() && mapping.actions().eq(meal("diner")));
    assert!(planner.adapt_renamed(&old, &diverted())?.plan().actions().eq(meal("diner")));
    Ok(())
}

#[test]
fn a_mapping_of_the_users_own_is_checked_and_scored() -> Outcome {
    let (old, problem) = (spa::plan(&hungry("inn"))?, diverted());
    let onto = |new: Object<_>| Mapping::new(&old, &problem, |_| Some(new.clone()));
    assert_eq!(onto(Shop::new("bakery").into())?.open_conditions(), 1);
    assert!(matches!(
        onto(Shop::new("pub").into()),
        Err(MappingError::UnknownObject { object, .. }) if object == "pub"
    ));
    assert!(matches!(
        onto(HOME.into()),
        Err(MappingError::Unfit { old, object, .. }) if old == "inn" && object == "HOME"
    ));
    assert!(matches!(
        Mapping::new(&spa::plan(&long_road())?, &problem, |_| Some(Shop::new("diner").into())),
        Err(MappingError::Repeated { object, .. }) if object == "diner"
    ));
    let foreign = Mapping::new(&spa::plan(&lamp("light"))?, &lamp("kindle"), |_| None);
    assert_eq!(foreign.err(), Some(MappingError::WrongDomain));
    Ok(())
}
