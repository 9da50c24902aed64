spa::domain! {
    mod shop {
        pred powered;
        pred welded;

        action weld { during: powered; add: welded; }
        action rush { add: welded; duration: -1; }
        action halve { add: welded; at middle { del: powered; } duration: 2; }
        action nest { add: welded; if powered { at end { del: powered; } } duration: 2; }
        action pay { at start { add: welded; cost: 1; } duration: 2; }
    }
}

fn main() {}
