spa::domain! {
    mod fort {
        type Gun;
        pred armed;
        num ammo in 0..=10;
        num empty in 3..=1;
        num open in 0..5;

        action load(rounds: u32) { set: ammo += 1; }
        action aim { pre: armed == true; add: armed; }
        action fire { add: ammo -= 1; }
        action hold { pre: ammo; add: armed; }
        action share { set: ammo /= 0; }
        action twice { set: ammo = 1, ammo += 1; }
        action weigh(gun: Gun) { pre: gun > 1; add: armed; }
        action guess { pre: amo > 1; add: armed; }
        action between { pre: 1 < ammo < 3; add: armed; }
    }
}

fn main() {}
