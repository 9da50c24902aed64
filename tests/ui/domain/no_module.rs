spa::domain! {
    type Block;
}

fn main() {}
