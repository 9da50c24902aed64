//! Formulas, conditional effects and derived predicates, as a game uses them.

mod executing;
mod explaining;
mod language;
mod storing;

spa::domain! {
    pub mod ferry {
        type Bank;
        type Beast;

        pred boat(bank: Bank);
        pred on(beast: Beast, bank: Bank);
        pred aboard(beast: Beast);
        pred fierce(beast: Beast);
        pred muzzled(beast: Beast);
        pred calm = all(|b: Beast| !aboard(b) || !fierce(b) || muzzled(b));

        action board(beast: Beast, bank: Bank) { pre: boat(bank), on(beast, bank); add: aboard(beast); }
        action muzzle(beast: Beast) { pre: aboard(beast); add: muzzled(beast); }
        action sail(to: Bank) {
            pre: !boat(to), calm;
            del: boat(_);
            add: boat(to);
            for beast: Beast if aboard(beast) {
                del: on(beast, _);
                add: on(beast, to);
            }
        }
    }
}

spa::domain! {
    pub mod vault {
        pred armed;
        pred alarm;
        pred inside;

        action disarm { del: armed; cost: 3; }
        action enter { add: inside; if armed { add: alarm; } }
    }
}

fn crossing() -> spa::Problem<ferry::Domain> {
    spa::problem! {
        domain: ferry;
        objects: east, west: Bank, ox: Beast;
        init: boat(west), on(ox, west);
        goal: all(|b: Beast| on(b, east));
    }
}

fn heist() -> spa::Problem<vault::Domain> {
    spa::problem!(domain: vault; init: armed; goal: inside, !alarm)
}

/// The steps on one line.
fn steps<D: spa::Domain>(plan: &spa::Plan<D>) -> String {
    plan.actions().map(|action| action.to_string()).collect::<Vec<_>>().join(" ")
}
