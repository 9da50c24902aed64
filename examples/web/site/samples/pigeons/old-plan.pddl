(land a h1)
(land b h2)
(land c h3)
