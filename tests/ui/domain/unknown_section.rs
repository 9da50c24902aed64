spa::domain! {
    pub mod world {
        pred done;
        action slip { pre: !done; ad: done; }
        action long { preconditions: !done; delete: done; }
        action other { effect: done; }
        action twice { add: done; add: done; }
    }
}

fn main() {}
