//! Objects and the host's keys.

use std::collections::HashSet;

use crate::post::{self, Action, Depot, HOME, Hub, Parcel, Place};
use crate::{Outcome, sorted};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Entity(u32);

#[test]
fn an_action_gives_back_the_hosts_key() -> Outcome {
    let parcel = Parcel::new(Entity(7));
    let problem = spa::problem! {
        domain: post;
        objects: {parcel};
        init: at(HOME), lies({parcel}, HOME);
        goal: carried({parcel});
    }?;
    let Some(Action::Take { parcel, place }) = spa::plan(&problem)?.action(0) else { panic!() };
    assert_eq!((parcel.key(), parcel.key::<u32>(), parcel.name()), (Some(&Entity(7)), None, None));
    assert_eq!((place.name(), parcel.to_string().as_str()), (Some("HOME"), "Entity(7)"));
    assert_eq!(place, HOME);
    Ok(())
}

#[test]
fn equal_text_is_one_object_however_it_is_held() {
    let text = String::from("shop");
    let handles = HashSet::from([Place::named(&text), Place::new("shop"), Place::new(text)]);
    assert_eq!(handles.len(), 1);
}

#[test]
fn an_object_is_its_type_and_its_key() {
    assert_eq!(Place::new(3), Place::new(3));
    assert_ne!(Place::new(3), Depot::new(3));
    assert_ne!(Place::new(3), Place::new("3"));
    assert_ne!(Place::new(3_u8), Place::new(3_u16));
}

#[test]
fn a_handle_converts_along_the_hierarchy() {
    let hub = Hub::new(1);
    let place = Place::from(hub.clone());
    assert_eq!(place, hub);
    assert_eq!(hub, place);
    assert_eq!(post::at(&hub), post::at(&place));
    assert_eq!(place.downcast::<Depot>().and_then(|depot| depot.downcast()), Some(hub));
    assert_eq!(Place::from(HOME).downcast::<Hub>(), None);
    assert_eq!(spa::Object::from(place).downcast::<Parcel>(), None);
}

#[test]
fn a_problem_lists_the_objects_of_a_type() {
    let problem = spa::problem!(domain: post; objects: start, goal: Place, hub: Hub, book: Parcel);
    assert_eq!(sorted(problem.objects_of::<Depot>()), ["HOME", "hub"]);
    assert_eq!(sorted(problem.objects_of::<Place>()), ["HOME", "goal", "hub", "start"]);
}
