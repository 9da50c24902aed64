use spa::execute::SavedExecutor;

use super::*;

fn saved_in_mid_step() -> SavedExecutor {
    let mut app = game(plugin(), [4, 1]);
    app.world_mut().spawn(Berry(7, 3));
    let agent = forager(&mut app, 0);
    assert_eq!(run(&mut app, 4), ["start walk(0, 1)", "start walk(1, 2)"]);
    SavedExecutor::from_json(&app.world().get::<Forager>(agent).unwrap().save().to_json()).unwrap()
}

#[test]
fn a_restored_agent_goes_on_among_new_entities_and_hears_of_later_changes() {
    // Without a budget, only the saved plan can get it there.
    let mut app = game(plugin().budget(spa::Budget::work(0)), [4, 1]);
    let agent =
        app.world_mut().spawn((Forager::default().with_saved(saved_in_mid_step()), At(1))).id();
    let berry = app.world_mut().spawn(Berry(7, 3)).id();
    assert_eq!(run(&mut app, 7), ["start walk(1, 2)", "start walk(2, 3)", "start eat(7, 3)"]);
    app.world_mut().despawn(berry);
    assert_eq!(run(&mut app, 1), ["cancel eat(7, 3)"]);
    assert_eq!(app.world().get::<At>(agent), Some(&At(3)));
}

#[test]
fn a_save_that_names_a_missing_object_is_refused_and_the_agent_stays_as_it_was_made() {
    let mut app = game(plugin(), [4, 1]);
    app.world_mut().spawn(Berry(9, 1));
    let agent = Forager::default().with_goal(wood::fed(), 0).with_saved(saved_in_mid_step());
    app.world_mut().spawn((agent, At(1)));
    let events = run(&mut app, 1);
    assert!(events[0].contains("Berry") && events[0].contains('7'), "{events:?}");
    assert_eq!(events[1..], ["start eat(9, 1)"]);
}
