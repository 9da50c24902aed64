spa::domain! {
    pub mod world {
        pred done;
        cost effort;
        action negative { add: done; cost: -1; }
        action refund { add: done; cost: -effort; }
        action huge { add: done; cost: 1e16; }
        action sum { add: done; cost: 1e15 + 1e15; }
        action text { add: done; cost: "1"; }
        action listed { add: done; cost: 1, effort; }
        action misspelt { add: done; cost: efort; }
    }
}

fn main() {}
