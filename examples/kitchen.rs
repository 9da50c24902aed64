//! A cook who remembers. Each order is planned from the closest one before it, whatever its
//! ingredients were called, so planning gets faster as the library fills.

use std::time::{Duration, Instant};

use spa::library::Library;
use spa::{Planner, Problem, ProblemError};

spa::domain! {
    mod kitchen {
        type Food;
        type Plate;
        type Method;
        const BOILING: Method;
        const FRYING: Method;

        pred in_pantry(food: Food);
        pred on_board(food: Food);
        pred chopped(food: Food);
        pred ready(food: Food);
        pred served(food: Food, plate: Plate);
        pred eaten_raw(food: Food);
        pred cooked_by(food: Food, method: Method);
        pred board_free();
        pred clean_pan(method: Method);

        action buy(food: Food) {
            pre: !in_pantry(food);
            add: in_pantry(food);
            cost: 5;
        }
        action fetch(food: Food) {
            pre: in_pantry(food), board_free();
            add: on_board(food);
            del: in_pantry(food), board_free();
        }
        action chop(food: Food) {
            pre: on_board(food);
            add: chopped(food), board_free();
            del: on_board(food);
        }
        action dress(food: Food) {
            pre: chopped(food), eaten_raw(food);
            add: ready(food);
            del: chopped(food);
        }
        action cook(food: Food, method: Method) {
            pre: chopped(food), cooked_by(food, method), clean_pan(method);
            add: ready(food);
            del: chopped(food), clean_pan(method);
        }
        action wash_pan(method: Method) {
            pre: !clean_pan(method);
            add: clean_pan(method);
        }
        action serve(food: Food, plate: Plate) {
            pre: ready(food);
            add: served(food, plate);
            del: ready(food);
        }
    }
}

use kitchen::{BOILING, FRYING, Food, Plate, cooked_by, eaten_raw, in_pantry, served};

/// A dish, with what in it is raw, boiled and fried.
type Recipe = (&'static str, [&'static [&'static str]; 3]);

const MENU: [Recipe; 8] = [
    ("salad", [&["lettuce", "tomato"], &["egg"], &[]]),
    ("slaw", [&["cabbage", "apple"], &["beetroot"], &[]]),
    ("stew", [&[], &["potato", "carrot"], &["beef"]]),
    ("curry", [&[], &["rice", "lentils"], &["chicken"]]),
    ("stir-fry", [&[], &["noodles"], &["tofu", "broccoli"]]),
    ("pasta", [&[], &["penne"], &["bacon", "mushroom"]]),
    ("fish", [&["lemon"], &["peas"], &["cod", "chips"]]),
    ("tacos", [&["avocado"], &["beans"], &["pork", "onion"]]),
];
const DISHES_PER_ORDER: usize = 3;
const ORDERS_PER_SHIFT: usize = 10;
const SHIFTS: usize = 6;

/// A few dishes, with one ingredient in twelve missing from the pantry.
fn order(random: &mut fastrand::Rng) -> Result<Problem<kitchen::Domain>, ProblemError> {
    let mut order = spa::problem! {
        domain: kitchen;
        init: board_free(), clean_pan(BOILING), clean_pan(FRYING);
    };
    for (dish, parts) in random.choose_multiple(MENU, DISHES_PER_ORDER) {
        let plate = Plate::new(dish);
        order.add_object(&plate)?;
        for (names, method) in parts.into_iter().zip([None, Some(BOILING), Some(FRYING)]) {
            for food in names.iter().map(|&name| Food::new(name)) {
                order.add_object(&food)?;
                order.set(method.as_ref().map_or(eaten_raw(&food), |m| cooked_by(&food, m)))?;
                if random.u8(..12) > 0 {
                    order.set(in_pantry(&food))?;
                }
                order.add_goal(served(&food, &plate))?;
            }
        }
    }
    Ok(order)
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed();
    result
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut random = fastrand::Rng::with_seed(7);
    let (planner, mut library) = (Planner::new(), Library::new());
    let mut last = None;

    println!("shift  cases  orders from a case  µs with the library  µs from scratch");
    for shift in 1..=SHIFTS {
        let (mut with, mut without, mut reused) = (Duration::ZERO, Duration::ZERO, 0);
        for _ in 0..ORDERS_PER_SHIFT {
            let order = order(&mut random)?;
            timed(&mut without, || planner.plan(&order))?;
            let (recalled, _) = timed(&mut with, || planner.plan_and_store(&mut library, &order))?;
            if let Some(mapping) = recalled.mapping() {
                reused += 1;
                if mapping.open_conditions() > 0 {
                    last = Some((mapping.clone(), recalled.into_plan()));
                }
            }
        }
        let [with, without] =
            [with, without].map(|time| time.as_micros() / ORDERS_PER_SHIFT as u128);
        let cases = library.len();
        println!(
            "{shift:>5}  {cases:>5}  {reused:>12} of {ORDERS_PER_SHIFT}  {with:>19}  {without:>15}"
        );
    }

    if let Some((mapping, plan)) = last {
        println!("\nThe last order that no case fitted exactly came from\n{mapping}\n");
        let difference = spa::explain::Difference::from_actions(mapping.actions(), &plan);
        // The steps that were kept are indented, and many.
        for line in difference.to_string().lines().filter(|line| !line.starts_with(' ')) {
            println!("{line}");
        }
    }
    Ok(())
}
