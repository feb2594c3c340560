-- The sectors of a new marketplace. docs/sectors.md explains the lists of a vocabulary.
-- Phrases are written without apostrophes and without "and", both of which matching ignores.

INSERT INTO sectors (id, label, vocabulary) VALUES ('/retail/auto', 'Auto Dealership', json('{
  "terms": [
    "car dealer", "car dealership", "car sales", "auto dealer", "auto dealership", "auto sales", "automobile dealer",
    "automobile dealership", "automobile sales", "automotive dealer", "automotive dealership", "automotive sales",
    "vehicle dealer", "vehicle dealership", "vehicle sales", "motor vehicle dealer", "motor vehicle dealership",
    "motor vehicle sales", "truck dealer", "truck dealership", "truck sales", "van dealer", "van dealership",
    "van sales", "suv dealer", "suv dealership", "suv sales", "dealership", "car lot", "auto lot", "car yard",
    "car showroom", "auto showroom", "auto mall", "automall", "car supermarket", "car store", "car seller",
    "car salesman", "car salesperson", "car trader", "motor trader", "motor dealer", "car broker", "auto broker",
    "car retailer", "auto retailer", "used car", "used auto", "used automobile", "used vehicle", "used truck",
    "used suv", "pre owned vehicle", "pre owned car", "preowned vehicle", "preowned car", "second hand car",
    "secondhand car", "certified pre owned", "certified preowned", "test drive", "car shopping", "car buying",
    "lease deal", "car deal", "truck deal", "buy here pay here", "new ride", "new set of wheels"
  ],
  "hints": [
    "acura", "alfa romeo", "aston martin", "audi", "bentley", "bmw", "buick", "cadillac", "chevrolet", "chevy",
    "chrysler", "citroen", "dodge", "ferrari", "fiat", "ford", "gmc", "honda", "hyundai", "infiniti", "jeep", "kia",
    "lamborghini", "land rover", "range rover", "lexus", "lincoln", "maserati", "mazda", "mclaren", "mercedes",
    "mercedes benz", "benz", "mini cooper", "mitsubishi", "nissan", "peugeot", "polestar", "pontiac", "porsche",
    "renault", "rivian", "rolls royce", "saab", "skoda", "subaru", "tesla", "toyota", "vauxhall", "volkswagen", "vw",
    "volvo", "new car", "new vehicle", "new truck", "suv", "sedan", "hatchback", "minivan", "pickup truck",
    "station wagon", "estate car", "electric car", "electric vehicle", "hybrid car", "sports car", "family car",
    "cheap car", "luxury car", "first car", "trade in", "car financing", "auto financing", "new wheels", "f150",
    "f 150", "f250", "f 250", "f350", "f 350", "silverado", "ram 1500", "ram 2500", "ram truck", "dodge ram", "tacoma",
    "tundra", "rav4", "rav 4", "camry", "corolla", "prius", "highlander", "4runner", "sienna", "cr v", "crv", "hr v",
    "honda civic", "honda accord", "honda pilot", "honda odyssey", "honda fit", "elantra", "ioniq", "hyundai tucson",
    "hyundai sonata", "hyundai kona", "hyundai santa fe", "sportage", "sorento", "kia soul", "kia telluride", "altima",
    "sentra", "nissan rogue", "nissan leaf", "qashqai", "pathfinder", "cx 5", "cx5", "cx 30", "miata", "mazda3",
    "forester", "crosstrek", "impreza", "wrx", "subaru outback", "jetta", "passat", "tiguan", "vw golf",
    "volkswagen golf", "jeep wrangler", "grand cherokee", "jeep cherokee", "ford mustang", "ford escape",
    "ford explorer", "ford edge", "ford focus", "ford fiesta", "ford ranger", "ford bronco", "ford maverick",
    "ford transit", "camaro", "corvette", "escalade", "chevy equinox", "chevy tahoe", "chevy bolt", "gmc sierra",
    "grand caravan", "dodge charger", "tesla model y", "model 3", "model y", "cybertruck", "car finance",
    "car for sale", "car", "automobile", "truck", "vehicle", "second hand motors", "used motors"
  ],
  "chains": [
    "carmax", "carvana", "autonation", "autotrader"
  ],
  "subjects": [
    "car", "auto", "automobile", "vehicle", "truck", "van", "pickup", "pick up truck", "ute", "coupe", "convertible",
    "crossover", "hybrid", "ev", "4x4", "awd", "4wd", "jaguar", "genesis", "suzuki", "mustang", "civic", "wrangler",
    "bronco", "outback", "seater", "people carrier", "cargo van", "beater", "lincoln"
  ],
  "needs": [
    "buy", "bought", "purchase", "for sale", "on sale", "sell", "dealer", "lease", "finance", "trade", "trade in",
    "trade up", "part exchange", "shop for", "shop around", "shopping", "in the market", "upgrade", "downsize", "used",
    "pre owned", "preowned", "second hand", "secondhand", "brand new", "newer", "low mileage", "low km", "low miles",
    "showroom", "inventory", "in stock", "deal", "incentive", "rebate", "msrp", "retailer", "replace my", "replace our",
    "need another", "want a", "looking for a", "affordable", "reliable", "fuel efficient", "under", "down payment",
    "bad credit", "light utility", "need a new", "need a bigger", "need a smaller", "get a new", "how much is",
    "budget", "antique", "classic", "vintage", "price of a", "price on", "cost of a", "replace the old"
  ],
  "exclusions": [
    "wash", "carwash", "detail", "detailer", "rent", "rental", "car hire", "van hire", "hire a car", "hire a van",
    "repair", "mechanic", "fix", "body shop", "autobody", "collision", "part", "spare", "accessory", "tire", "tyre",
    "rim", "oil", "brake", "muffler", "exhaust", "windshield", "windscreen", "wiper", "battery", "alternator", "tow",
    "towing", "roadside", "jump start", "tune up", "inspection", "smog", "mot", "car seat", "seat cover", "floor mat",
    "stereo", "audio", "tint", "car wrap", "parking", "car park", "car sharing", "car share", "carpool", "taxi", "uber",
    "driver", "driving lesson", "driving test", "licence plate", "license plate", "registration", "gas station",
    "petrol", "charging", "ev charger", "salvage", "wrecker", "scrap", "junkyard", "toy", "rc", "remote control",
    "lego", "motorcycle", "motorbike", "scooter", "boat", "marine", "yacht", "rv", "recreational vehicle", "motorhome",
    "motor home", "camper", "trailer", "atv", "all terrain", "snowmobile", "tractor", "farm", "forklift", "aircraft",
    "golf cart", "bike", "bicycle", "food truck", "moving truck", "moving van", "ice cream", "key", "check engine",
    "wont start", "recall", "maintenance", "mpg", "stock price", "share", "race", "racing", "harrison", "auction",
    "cover", "insurance for", "car insurance", "auto insurance", "car service", "servicing", "fuel economy", "hire car",
    "for the weekend", "for the week", "airport", "pick me up", "lease a truck", "dent", "scratch", "transmission",
    "glass", "insure", "stolen", "book a car", "call a car", "order a car", "send a car", "until", "broke down",
    "breakdown", "accident", "crash", "park"
  ],
  "categories": [
    "car dealer", "auto dealer", "automobile dealer", "car dealership", "new car dealer", "used car dealer",
    "new used car dealer", "motor vehicle dealer", "motor vehicle sales", "vehicle dealer", "vehicle sales",
    "auto sales", "car sales", "shop car", "motor vehicle dealer premises", "automotive dealer",
    "passenger car dealers", "light utility truck dealers", "automobile dealers new only new used",
    "sale of cars light motor vehicles", "acura dealer", "alfa romeo dealer", "aston martin dealer", "audi dealer",
    "bentley dealer", "bmw dealer", "buick dealer", "cadillac dealer", "chevrolet dealer", "chrysler dealer",
    "citroen dealer", "dodge dealer", "ferrari dealer", "fiat dealer", "ford dealer", "gmc dealer", "honda dealer",
    "hyundai dealer", "infiniti dealer", "jeep dealer", "kia dealer", "lamborghini dealer", "land rover dealer",
    "range rover dealer", "lexus dealer", "lincoln dealer", "maserati dealer", "mazda dealer", "mclaren dealer",
    "mercedes benz dealer", "mini cooper dealer", "mitsubishi dealer", "nissan dealer", "peugeot dealer",
    "polestar dealer", "pontiac dealer", "porsche dealer", "renault dealer", "rivian dealer", "rolls royce dealer",
    "saab dealer", "skoda dealer", "subaru dealer", "tesla dealer", "toyota dealer", "vauxhall dealer",
    "volkswagen dealer", "volvo dealer"
  ],
  "broad_categories": [
    "automotive", "auto", "automobile", "motor vehicle", "vehicle", "car", "motor vehicle parts dealers"
  ],
  "name_terms": [
    "auto sales", "car sales", "motor sales", "used cars", "car dealership", "auto dealership", "fine cars",
    "pre owned vehicles", "ford sales", "ford lincoln", "chrysler dodge", "chevrolet buick", "buick gmc",
    "chevrolet cadillac", "dodge jeep"
  ]
}'));

INSERT INTO sectors (id, label, vocabulary) VALUES ('/services/veterinary', 'Veterinary Clinic', json('{
  "terms": [
    "vet", "veterinary", "veterinarian", "veterinaire", "dvm", "spay", "spayed", "spaying", "neuter", "neutered",
    "neutering", "desexing", "deworming", "dewormer", "heartworm", "parvo", "parvovirus", "distemper", "kennel cough",
    "bordetella", "rabies shot", "rabies vaccine", "rabies vaccination", "puppy shots", "kitten shots", "animal er",
    "animal emergency", "pet emergency", "pet urgent care", "animal health", "pet health", "animal medical",
    "pet medical", "animal medicine", "animal hospital", "animal clinic", "animal doctor", "pet hospital", "pet clinic",
    "pet doctor", "dog hospital", "dog clinic", "dog doctor", "cat hospital", "cat clinic", "cat doctor",
    "horse hospital", "horse clinic", "horse doctor", "equine hospital", "equine clinic", "equine doctor",
    "bird hospital", "bird clinic", "bird doctor", "avian hospital", "avian clinic", "avian doctor", "dog doc",
    "animal doc", "pet doc"
  ],
  "subjects": [
    "dog", "doggy", "doggie", "puppy", "pup", "pooch", "canine", "cat", "kitten", "kitty", "feline", "pet", "animal",
    "fur baby", "rabbit", "bunny", "guinea pig", "ferret", "poodle", "doodle", "goldendoodle", "labradoodle",
    "cockapoo", "cavapoo", "labrador", "retriever", "terrier", "spaniel", "collie", "husky", "german shepherd",
    "sheepdog", "bulldog", "frenchie", "pug", "beagle", "dachshund", "chihuahua", "shih tzu", "yorkie", "maltese",
    "bichon", "schnauzer", "pomeranian", "corgi", "samoyed", "rottweiler", "pit bull", "pitbull", "greyhound", "hound",
    "mutt", "maine coon", "tabby", "my lab", "our lab", "hamster", "gerbil", "chinchilla", "hedgehog", "my rat",
    "parrot", "budgie", "parakeet", "cockatiel", "my bird", "lizard", "gecko", "iguana", "bearded dragon", "my snake",
    "reptile", "turtle", "tortoise", "goldfish", "horse", "pony", "foal", "mare", "equine", "cow", "cattle", "goat",
    "sheep", "my pig", "hen", "my chickens", "livestock", "alpaca"
  ],
  "needs": [
    "sick", "ill", "illness", "unwell", "poorly", "not well", "under the weather", "not himself", "not herself",
    "acting weird", "acting strange", "something wrong", "wrong with", "vomit", "throw up", "threw up", "thrown up",
    "puke", "retch", "gag", "diarrhea", "diarrhoea", "constipated", "stool", "blood", "bloody", "bleed", "limp", "lame",
    "hurt", "pain", "painful", "sore", "injure", "injury", "wound", "broke", "broken", "fracture", "sprain", "hit by",
    "bitten", "bit by", "stung", "attacked", "fight", "ate", "eaten", "swallow", "ingest", "poison", "toxic", "choke",
    "not eat", "wont eat", "isnt eat", "stop eat", "refuse", "appetite", "not drink", "wont drink", "drinking a lot",
    "lethargic", "weak", "collapse", "seizure", "shake", "tremble", "cough", "sneeze", "wheeze", "breathe", "pant",
    "drool", "fever", "itch", "itchy", "scratch", "lick", "rash", "scab", "hot spot", "allergy", "allergic",
    "losing hair", "losing fur", "hair loss", "bald", "losing weight", "lost weight", "overweight", "lump", "bump",
    "tumor", "tumour", "cancer", "swollen", "swell", "bloat", "abscess", "infection", "infected", "discharge", "eye",
    "ear mite", "flea", "tick", "worm", "mange", "parasite", "pee", "urinate", "urinary", "uti", "kidney", "bladder",
    "stomach", "tummy", "diabetes", "diabetic", "arthritis", "dysplasia", "colic", "hairball", "disease", "cant walk",
    "cant stand", "pregnant", "giving birth", "dying", "euthanasia", "euthanize", "euthanise", "put down", "to sleep",
    "vaccine", "vaccinate", "vaccination", "shot", "jab", "booster", "immunization", "rabies", "microchip", "chipped",
    "checkup", "check up", "checked", "exam", "examine", "wellness", "physical", "looked at", "look at", "surgery",
    "surgeon", "operation", "stitches", "castrate", "sterilize", "sterilise", "fixed", "declaw", "x ray", "xray",
    "ultrasound", "bloodwork", "dental", "dentist", "teeth", "teeth cleaning", "teeth cleaned", "tooth", "gums",
    "bad breath", "medication", "medicine", "meds", "prescription", "antibiotic", "doctor", "hospital", "clinic",
    "medical", "health", "emergency", "treatment", "diagnose", "physio", "physiotherapy", "rehab", "dermatologist",
    "oncologist", "cardiologist", "testing", "neurologist", "internist", "pathologist", "insemination", "deworm",
    "worming", "sedation", "whimper", "crying", "hiding", "wont move", "not moving", "cut on", "in distress", "foaming",
    "dehydrated", "heat stroke", "heatstroke", "cataract", "cut on his", "cut on her", "cut on its", "cut paw",
    "plucking", "thirsty", "loads of water", "lots of water", "teeth are overgrown", "pus", "oozing", "not pooping",
    "sneezy", "runny nose", "head tilt", "fainted", "off his food", "off her food", "off its food", "hasnt eat",
    "hasnt peed", "snake bite", "porcupine", "its feathers", "his feathers", "her feathers", "losing feathers"
  ],
  "exclusions": [
    "veteran", "military", "army", "navy", "marine corps", "war", "vietnam vet", "combat", "legion", "vet affairs",
    "vet a", "vet an", "vet the", "vet this", "vet these", "vet those", "vet my", "vet our", "vet your", "vet them",
    "vet someone", "vet new", "vet potential", "how to vet", "candidate", "applicant", "tenant", "vendor", "vets day",
    "pet store", "pet shop", "shelter", "breeder", "zoo", "taxidermy", "stuffed", "im allergic", "am allergic",
    "bit me", "scratched me", "homework", "pet insurance", "vet tech program", "to adopt", "adoption", "way to vet",
    "need to vet", "should vet", "properly vet", "you vet", "i vet", "we vet", "dog toy", "cat toy", "pet toy"
  ],
  "categories": [
    "veterinary services", "veterinarian", "veterinary", "veterinary care", "animal hospital", "vet",
    "offices of veterinarians", "veterinary activities", "veterinary services for livestock",
    "veterinary services for animal specialties"
  ],
  "broad_categories": [
    "pet", "animal", "animal care", "professional scientific technical services", "health care", "healthcare", "health",
    "medical", "clinic", "hospital"
  ],
  "name_terms": [
    "veterinary", "veterinarian", "veterinaire", "animal hospital", "animal clinic", "pet hospital", "pet clinic",
    "cat hospital", "cat clinic", "vet clinic", "vet hospital", "animal medical", "animal emergency"
  ]
}'));

INSERT INTO sectors (id, label, vocabulary) VALUES ('/services/grooming', 'Pet Grooming', json('{
  "terms": [
    "groomer", "deshedding", "de shedding", "dematting", "de matting", "hand stripping", "puppy cut", "teddy bear cut",
    "lion cut", "pawdicure", "toilettage", "pet grooming", "pet salon", "pet spa", "pet wash", "pet parlour",
    "pet parlor", "pet barber", "pet stylist", "dog grooming", "dog salon", "dog spa", "dog wash", "dog parlour",
    "dog parlor", "dog barber", "dog stylist", "doggy grooming", "doggy salon", "doggy spa", "doggy wash",
    "doggy parlour", "doggy parlor", "doggy barber", "doggy stylist", "doggie grooming", "doggie salon", "doggie spa",
    "doggie wash", "doggie parlour", "doggie parlor", "doggie barber", "doggie stylist", "puppy grooming",
    "puppy salon", "puppy spa", "puppy wash", "puppy parlour", "puppy parlor", "puppy barber", "puppy stylist",
    "cat grooming", "cat salon", "cat spa", "cat wash", "cat parlour", "cat parlor", "cat barber", "cat stylist",
    "animal grooming", "animal salon", "animal spa", "animal wash", "animal parlour", "animal parlor", "animal barber",
    "animal stylist", "canine grooming", "canine salon", "canine spa", "canine wash", "canine parlour", "canine parlor",
    "canine barber", "canine stylist", "pet bathing", "dog bathing", "dog trimmer", "poodle parlour"
  ],
  "hints": [
    "grooming", "pet care"
  ],
  "subjects": [
    "dog", "doggy", "doggie", "puppy", "pup", "pooch", "canine", "cat", "kitten", "kitty", "feline", "pet", "animal",
    "fur baby", "rabbit", "bunny", "guinea pig", "ferret", "poodle", "doodle", "goldendoodle", "labradoodle",
    "cockapoo", "cavapoo", "labrador", "retriever", "terrier", "spaniel", "collie", "husky", "german shepherd",
    "sheepdog", "bulldog", "frenchie", "pug", "beagle", "dachshund", "chihuahua", "shih tzu", "yorkie", "maltese",
    "bichon", "schnauzer", "pomeranian", "corgi", "samoyed", "rottweiler", "pit bull", "pitbull", "greyhound", "hound",
    "mutt", "maine coon", "tabby"
  ],
  "needs": [
    "groom", "bath", "bathe", "wash", "shampoo", "blow dry", "blowout", "haircut", "hair cut", "hair done",
    "hairdresser", "cut", "trim", "clip", "shave", "shear", "brush", "comb", "detangle", "tangled", "matted", "mat",
    "knot", "shed", "deshed", "undercoat", "coat", "fur", "shaggy", "scruffy", "overgrown", "too long", "nail",
    "toenail", "claw", "nail trim", "flea bath", "ear cleaning", "teeth brushing", "anal gland", "smell", "smelly",
    "stink", "stinky", "skunk", "dirty", "muddy", "filthy", "mud", "cleaned", "clean up", "tidy", "pamper", "makeover",
    "spa", "salon", "beauty", "style", "freshen", "hair", "rolled in", "fluffy", "over his eyes", "over her eyes",
    "summer cut"
  ],
  "exclusions": [
    "men", "mens", "gentleman", "beard", "bride", "wedding", "ski", "snow", "trail", "slope", "child",
    "online grooming", "backlog", "pet store", "pet shop", "kit", "clippers", "buy", "carpet", "couch", "sofa", "rug",
    "hot dog", "male grooming", "losing hair", "hair loss", "losing fur", "cut on", "bleed", "vacuum", "allergic",
    "remover"
  ],
  "categories": [
    "pet care", "pet care services", "pet groomer", "pet grooming", "dog groomer", "dog grooming", "animal grooming",
    "pet grooming services"
  ],
  "broad_categories": [
    "pet", "animal", "animal care", "other services"
  ],
  "name_terms": [
    "pet grooming", "dog grooming", "cat grooming", "pet groomer", "dog groomer", "pet spa", "dog spa", "doggy spa",
    "doggie spa", "pet salon", "dog salon", "dog wash"
  ]
}'));

INSERT INTO sectors (id, label, vocabulary) VALUES ('/services/home', 'Home Services', json('{
  "terms": [
    "plumber", "plumbing", "electrician", "hvac", "roofer", "roofing", "reroofing", "handyman", "handywoman",
    "handyperson", "handy man", "odd jobs", "carpenter", "carpentry", "joiner", "cabinet maker", "cabinetmaker",
    "locksmith", "exterminator", "exterminating", "extermination", "fumigation", "fumigating", "pest control",
    "pest removal", "wildlife removal", "landscaper", "landscaping", "landscape design", "landscape gardener",
    "hardscaping", "gardener", "gardening service", "arborist", "tree surgeon", "tree service", "tree care",
    "lawn care", "lawn service", "yard work", "yardwork", "snow removal", "snow clearing", "snow plowing",
    "snow ploughing", "snow shoveling", "snow shovelling", "plasterer", "plastering", "drywaller", "drywalling",
    "tiler", "tiling", "glazier", "bricklayer", "bricklaying", "stonemason", "masonry", "tuckpointing", "repointing",
    "floorer", "floor layer", "floor laying", "carpet layer", "carpet fitter", "paperhanger", "paperhanging",
    "paper hanging", "wallpapering", "house painter", "house painting", "painter decorator", "painting decorating",
    "gas fitter", "gasfitter", "gas engineer", "heating engineer", "boiler engineer", "pipefitter", "chimney sweep",
    "house cleaner", "house cleaning", "housecleaning", "home cleaning", "housekeeper", "housekeeping", "cleaning lady",
    "cleaning service", "cleaning company", "maid service", "janitorial", "move out cleaning",
    "end of tenancy cleaning", "window cleaner", "window washer", "carpet cleaner", "pressure washing", "power washing",
    "duct cleaning", "drain cleaning", "junk removal", "waterproofing", "weatherproofing", "general contractor",
    "home builder", "homebuilder", "house builder", "renovator", "renovation", "remodeler", "remodeling", "remodelling",
    "home improvement", "home repair", "house repair", "home maintenance", "property maintenance", "home service",
    "home inspector", "home inspection", "heating cooling", "heating air", "appliance repair", "pool service",
    "water damage", "tradesman", "tradesperson", "tradie", "rewiring", "electrical work", "electrical service",
    "septic service", "no hot water", "no heat", "electrical contractor", "electric contractor", "heating contractor",
    "air conditioning contractor", "mechanical contractor", "painting contractor", "flooring contractor",
    "siding contractor", "drywall contractor", "insulation contractor", "concrete contractor", "fence contractor",
    "fencing contractor", "deck contractor", "paving contractor", "tile contractor", "landscape contractor",
    "framing contractor", "glazing contractor", "building contractor", "foundation contractor", "excavation contractor",
    "stucco contractor", "gutter contractor", "solar contractor", "chimney sweeper", "groundskeeper", "grounds keeper",
    "groundskeeping", "grounds maintenance", "woodworker", "parquet layer", "paver", "damp proofing", "weed control",
    "lawn maintenance", "yard maintenance", "garden maintenance", "tree trimmer", "stump grinding", "carpet installer",
    "cabinetry", "home renovation", "kitchen fitter", "bathroom fitter", "steamfitter", "rooter", "hydro jetting",
    "custodial service", "building cleaning", "office cleaning", "snowplowing", "mold remediation", "fumigator",
    "bricky", "brickie", "whitewashing", "air conditioning service", "heating service", "plumbing heating"
  ],
  "hints": [
    "contractor", "painter", "decorator", "builder", "cleaner", "maid", "mason", "sparky", "heating",
    "air conditioning", "furnace", "heat pump", "water heater", "hot water tank", "sump pump", "eavestrough", "gutters",
    "drywall", "flooring", "siding", "insulation", "electrical", "wiring", "garage door", "septic", "lawn mowing",
    "gardening", "reno", "deep clean", "spring cleaning", "termite", "bed bug", "bedbug", "cockroach", "wasp nest",
    "hornet nest", "infestation", "black mold", "asbestos", "solar panel", "locked out", "ventilation", "insulator",
    "glazing", "double glazing", "joinery", "woodworking", "scaffolder", "scaffolding", "stonework", "brickwork",
    "decking", "paving", "interlock", "caulking", "grouting", "weatherstripping", "boiler", "air conditioner", "aircon",
    "heating system", "cooling system", "central heating", "underfloor heating", "central air", "lawn",
    "sprinkler system", "irrigation system", "roof", "chimney", "eavestroughing", "house wiring", "painting service",
    "locksmithing", "mouse problem", "ac service", "tree work", "concrete work", "tile work", "electric work", "mice",
    "rodent", "roach", "ants", "locked myself out"
  ],
  "chains": [
    "roto rooter", "mr rooter", "molly maid", "merry maids", "orkin", "terminix"
  ],
  "subjects": [
    "house", "home", "apartment", "condo", "household", "kitchen", "bathroom", "washroom", "bedroom", "living room",
    "room", "hallway", "basement", "cellar", "attic", "loft", "crawl space", "crawlspace", "garage", "shed", "sink",
    "toilet", "loo", "tap", "faucet", "shower", "showerhead", "shower head", "bathtub", "tub", "drain", "drainage",
    "sewer", "sewage", "pipe", "water line", "water main", "water pressure", "hot water", "water softener",
    "garburator", "garbage disposal", "gas line", "gas", "boiler", "heater", "radiator", "thermostat", "the heat",
    "my heat", "our heat", "ac", "a c", "aircon", "air con", "air conditioner", "central air", "mini split", "duct",
    "ductwork", "vent", "ventilation", "fireplace", "chimney", "wood stove", "outlet", "socket", "light switch",
    "light fixture", "lights", "lighting", "pot light", "chandelier", "ceiling fan", "breaker", "circuit", "fuse",
    "fuse box", "electrical panel", "the power", "ev charger", "generator", "smoke detector", "smoke alarm", "doorbell",
    "roof", "shingle", "skylight", "soffit", "fascia", "downspout", "gutter", "wall", "ceiling", "floor", "floorboard",
    "hardwood", "laminate", "linoleum", "carpet", "rug", "upholstery", "tile", "grout", "backsplash", "countertop",
    "cabinet", "cupboard", "closet", "shelf", "shelves", "shelving", "baseboard", "molding", "moulding", "stairs",
    "staircase", "railing", "wallpaper", "plaster", "stucco", "brick", "brickwork", "concrete", "asphalt", "foundation",
    "window", "door", "lock", "deadbolt", "blinds", "awning", "deck", "porch", "patio", "pergola", "fence", "gate",
    "driveway", "walkway", "retaining wall", "lawn", "grass", "yard", "backyard", "garden", "hedge", "shrub", "tree",
    "stump", "leaves", "weeds", "sod", "turf", "sprinkler", "irrigation", "snow", "pool", "hot tub", "appliance",
    "dishwasher", "washing machine", "washer", "dryer", "fridge", "refrigerator", "freezer", "oven", "stove",
    "furniture", "tv", "mold", "mould", "mildew", "damp", "radon", "pest", "mice", "rat", "rodent", "ant", "roach",
    "wasp", "hornet", "raccoon", "squirrel", "bat", "interior", "exterior", "heating equipment",
    "air conditioning equipment", "refrigeration", "humidifier", "air filter", "heat exchanger", "burner", "oil burner",
    "geothermal", "solar", "cesspool", "cistern", "water pump", "well pump", "water filter", "backflow",
    "plumbing fixture", "fixture", "vanity", "bidet", "worktop", "trim work", "millwork", "paneling", "panelling",
    "wall covering", "floor covering", "vinyl", "parquet", "terrazzo", "marble", "granite", "ceramic", "stone",
    "mortar", "sheet metal", "sheetrock", "gypsum", "eaves", "flashing", "cladding", "storm door", "screen door",
    "window pane", "shutter", "sidewalk", "balcony", "sunroom", "conservatory", "gazebo", "carport", "ornamental",
    "bush", "plant bed", "flower bed", "mulch", "building", "venetian blind", "alarm system", "security camera",
    "intercom", "wire", "plug", "electrics", "electricity", "hydro", "range hood", "microwave", "cooktop", "moth",
    "spider", "mosquito", "insect", "vermin", "bee", "pigeon", "possum", "gopher", "laundry room", "kitchen light",
    "property", "my flat", "our flat", "cottage", "bungalow", "townhouse", "front door", "back door"
  ],
  "needs": [
    "fix", "repair", "repairman", "mend", "replace", "replacement", "install", "installation", "installer", "reinstall",
    "put in", "put up", "hook up", "fit", "fitter", "mount", "hang", "assemble", "assembly", "build", "built",
    "construction", "lay", "laid", "pour", "pave", "repave", "resurface", "refinish", "sand", "stain", "paint",
    "repaint", "painter", "patch", "seal", "caulk", "insulate", "renovate", "remodel", "redo", "redone", "reface",
    "finish", "addition", "extension", "conversion", "restore", "restoration", "upgrade", "rewire", "rekey",
    "change the", "inspect", "inspection", "maintenance", "maintain", "servicing", "serviced", "tune up", "technician",
    "contractor", "quote", "estimate", "need a new", "needs a new", "need new", "look at", "clean", "cleaner",
    "cleanup", "wash", "mow", "trim", "prune", "cut", "aerate", "rake", "shovel", "plow", "plough", "remove", "removal",
    "remediation", "abatement", "get rid", "treatment", "control", "pumping", "pumped", "unclog", "unblock", "clog",
    "blocked", "plugged", "back up", "backing up", "overflow", "leak", "leaky", "drip", "burst", "flood", "frozen",
    "froze", "seep", "wet", "crack", "hole", "rot", "rotten", "sag", "peel", "warp", "loose", "stuck", "jam", "broke",
    "broken", "busted", "damage", "died", "dead", "fail", "faulty", "fell", "fallen", "falling", "blew", "blown",
    "trip", "spark", "flicker", "buzz", "rattle", "squeak", "creak", "noise", "noisy", "smell", "drafty", "draughty",
    "overgrown", "infested", "problem", "issue", "not work", "isnt work", "arent work", "doesnt work", "dont work",
    "stop work", "quit", "wont", "not drain", "slow", "not heat", "not cool", "isnt cool", "not cold", "no water",
    "no power", "is out", "went out", "going out", "keep running", "blowing", "acting up", "on the fritz",
    "in my attic", "in the attic", "in my house", "in the house", "in our house", "in my kitchen", "in the kitchen",
    "in my basement", "in the basement", "in the wall", "in my wall", "everywhere", "equipment installation", "strip",
    "scrape", "spray", "fertilize", "seed", "mulching", "planting", "bracing", "grind", "polish", "wax", "scrub",
    "sweep", "steam", "shampoo", "disinfect", "deodorize", "erect", "glaze", "reglaze", "rebuild", "relining", "reline",
    "snake", "rod", "balancing", "proofing", "coating", "tear out", "rip out", "take down", "taken down", "cut down",
    "haul", "replumb", "is off", "cut out", "not turn", "no longer", "gurgle", "coming through", "coming in",
    "came off", "blew off", "shattered", "smashed", "ruined", "chewed", "nest", "droppings", "crawling", "lukewarm",
    "freezing", "ice dam", "hum", "dripping", "doesnt flush", "doesnt drain", "doesnt close", "doesnt open",
    "doesnt lock", "doesnt heat", "doesnt cool", "doesnt turn", "stop heat", "stop cool", "stop drain", "stop spin",
    "not flush", "not spin", "isnt heat", "isnt drain", "low pressure", "is low", "too low", "packed in", "packed up",
    "is gone", "has gone", "gone off", "gone out", "slowly", "stopped", "all over", "coming from", "locked out",
    "locked myself", "locked ourselves", "lost my key", "snapped", "not blow", "wont stop", "cold air", "needs work",
    "needs doing", "taken out", "looked at", "checked", "sorted"
  ],
  "exclusions": [
    "home depot", "lowes", "rona", "ikea", "lumber", "improvement store", "plumbing store", "flooring store",
    "garden centre", "garden center", "showroom", "real estate", "realtor", "mortgage", "for sale", "for rent",
    "to rent", "rental car", "buy a house", "buy a home", "nursing home", "funeral", "home care", "home health",
    "my car", "the car", "car door", "car window", "car ac", "car wash", "auto", "automotive", "automobile", "vehicle",
    "truck", "windshield", "tire", "tyre", "engine", "boat", "ship", "aircraft", "bike", "computer", "laptop", "pc",
    "microsoft", "windows 10", "windows 11", "phone", "iphone", "printer", "website", "web", "code", "server",
    "database", "linux", "data", "pipeline", "api", "bank", "credit card", "account", "password", "dry clean",
    "dry cleaner", "dry cleaning", "laundromat", "vacuum cleaner", "portrait", "artist", "art", "gallery", "canvas",
    "famous", "face paint", "nail", "hair", "teeth", "tooth", "dental", "pelvic", "cake", "body builder", "highway",
    "bridge", "oil field", "industrial", "defense", "defence", "government", "independent contractor", "tax", "mario",
    "minecraft", "turn on the", "turn off the", "turn up the", "turn down the", "set the", "heating pad", "heating oil",
    "bill", "family tree", "hardware store", "hardware shop", "hardware dealer", "hardware retailer", "paint store",
    "appliance store", "furniture store", "carpet store", "tile store", "lighting store", "pool hall",
    "swimming lesson", "where to buy", "where can i buy", "shop for", "flight"
  ],
  "categories": [
    "home services", "plumber", "electrician", "roofer", "handyman", "locksmith", "landscaper", "carpenter",
    "house painter", "painter", "general contractor", "plumbing contractor", "electrical contractor",
    "roofing contractor", "hvac contractor", "plumbing heating air conditioning contractors",
    "electrical contractors other wiring installation contractors", "roofing contractors", "siding contractors",
    "masonry contractors", "framing contractors", "glass glazing contractors", "drywall insulation contractors",
    "painting wall covering contractors", "flooring contractors", "tile terrazzo contractors",
    "finish carpentry contractors", "residential remodelers", "exterminating pest control services",
    "window cleaning services", "janitorial services", "landscaping services", "carpet upholstery cleaning services",
    "appliance repair maintenance", "plumbing gas contractor", "gas contractor", "plumber gas", "sprinkler contractor",
    "home cleaning", "window installation", "garage door services", "gutter services", "drain layer",
    "building renovator", "heating air conditioning", "hvac", "general contractors", "gutter cleaning service",
    "tree service", "painters", "plumbing heating", "contractor electrical", "contractor plumbing", "gardener"
  ],
  "broad_categories": [
    "construction", "contractor", "contracting", "specialty trade", "special trades", "trades", "home", "repair",
    "maintenance", "services to buildings dwellings", "building equipment", "building finishing",
    "foundation structure building exterior", "residential building"
  ],
  "name_terms": [
    "plumbing", "plumber", "roofing", "roofer", "landscaping", "lawn care", "pest control", "handyman", "locksmith",
    "electrician", "electrical contractor", "electrical contracting", "heating cooling", "heating air conditioning",
    "hvac", "home renovation", "duct cleaning", "carpet cleaning", "window cleaning", "appliance repair",
    "maid service"
  ]
}'));

INSERT INTO sectors (id, label, vocabulary) VALUES ('/food/restaurant', 'Restaurant', json('{
  "terms": [
    "restaurant", "resto", "ristorante", "restaurante", "eatery", "diner", "bistro", "brasserie", "trattoria",
    "osteria", "pizzeria", "taqueria", "cantina", "taverna", "izakaya", "creperie", "churrascaria", "steakhouse",
    "steak house", "chophouse", "chop house", "smokehouse", "gastropub", "cafe", "cafeteria", "canteen", "luncheonette",
    "lunchroom", "lunch counter", "carvery", "chippy", "chip shop", "coffee shop", "coffeehouse", "coffee house",
    "tea room", "tearoom", "teahouse", "tea house", "snack bar", "sushi bar", "oyster bar", "salad bar", "noodle bar",
    "tapas bar", "juice bar", "espresso bar", "bar grill", "grill house", "noodle house", "curry house",
    "pancake house", "pizza parlor", "pizza parlour", "pizza place", "pizza shop", "pizza delivery", "burger joint",
    "sandwich shop", "sub shop", "kebab shop", "donut shop", "doughnut shop", "bagel shop", "ice cream parlor",
    "ice cream parlour", "ice cream shop", "food court", "food hall", "fast food", "fast casual", "fine dining",
    "casual dining", "family dining", "dine out", "dine in", "eat out", "eating place", "place to eat",
    "somewhere to eat", "something to eat", "where to eat", "bite to eat", "grab a bite", "all you can eat", "takeout",
    "take out food", "takeaway", "carryout", "carry out food", "food delivery", "pub food", "book a table",
    "reserve a table", "table for two", "table for four", "tasting menu", "prix fixe", "michelin star", "greasy spoon",
    "supper club", "dinner reservation", "lunch reservation", "brunch reservation", "dinner spot", "lunch spot",
    "table for 2", "table for 3", "table for 4", "table for 5", "table for 6", "table for three", "table for five",
    "table for six", "get a table", "eat tonight", "hawker centre", "hawker stall", "noodle shop", "ramen shop",
    "soup shop", "pizza joint", "rib joint", "bar food", "sandwich bar", "raw bar", "milk bar", "soda fountain",
    "refreshment stand", "ice cream stand", "farm to table"
  ],
  "hints": [
    "food", "eat", "eats", "dining", "dine", "cuisine", "hungry", "starving", "breakfast", "brunch", "lunch", "dinner",
    "supper", "meal", "buffet", "take out", "take away", "drive thru", "drive through", "grill", "deli", "delicatessen",
    "food truck", "date night", "happy hour", "soul food", "comfort food", "street food", "tex mex", "vegan",
    "vegetarian", "halal", "kosher", "gluten free", "pizza", "calzone", "pasta", "spaghetti", "lasagna", "lasagne",
    "ravioli", "gnocchi", "risotto", "carbonara", "burger", "hamburger", "cheeseburger", "fries", "french fries",
    "poutine", "hot dog", "hotdog", "corn dog", "sandwich", "subs", "hoagie", "panini", "cheesesteak", "smoked meat",
    "montreal smoked meat", "wings", "chicken wings", "buffalo wings", "fried chicken", "roast chicken", "rotisserie",
    "jerk chicken", "peri peri", "piri piri", "steak", "prime rib", "bbq", "barbecue", "barbeque", "bbq ribs",
    "brisket", "pulled pork", "seafood", "fish chips", "fish n chips", "lobster", "oyster", "crab", "mussels", "shrimp",
    "chowder", "sushi", "sashimi", "omakase", "ramen", "udon", "soba", "tempura", "teriyaki", "teppanyaki", "hibachi",
    "yakitori", "katsu", "bento", "poke", "poke bowl", "pho", "banh mi", "vermicelli", "spring roll", "noodle",
    "dumpling", "dim sum", "yum cha", "wonton", "bao", "congee", "chow mein", "fried rice", "peking duck", "hot pot",
    "hotpot", "stir fry", "wok", "pad thai", "tom yum", "laksa", "satay", "bibimbap", "bulgogi", "curry", "biryani",
    "tandoori", "tikka", "masala", "butter chicken", "vindaloo", "naan", "dosa", "samosa", "thali", "roti", "chaat",
    "momo", "taco", "burrito", "quesadilla", "enchilada", "fajita", "nachos", "tamale", "birria", "empanada", "arepa",
    "pupusa", "ceviche", "tapas", "paella", "shawarma", "falafel", "kebab", "kabob", "donair", "doner", "gyro",
    "souvlaki", "mezze", "pita", "injera", "jollof", "pierogi", "perogy", "schnitzel", "fondue", "crepe", "pancake",
    "waffle", "omelette", "eggs benedict", "bagel", "soup", "salad", "gumbo", "dessert", "ice cream", "gelato",
    "frozen yogurt", "donut", "doughnut", "coffee", "espresso", "latte", "cappuccino", "bubble tea", "boba", "smoothie",
    "milkshake", "afternoon tea", "high tea", "sunday roast", "chinese", "indian", "italian", "thai", "mexican",
    "japanese", "vietnamese", "korean", "greek", "lebanese", "ethiopian", "mediterranean", "dal", "daal", "dhal",
    "makhani", "paneer", "saag", "palak", "aloo", "gobi", "chana", "chole", "bhature", "korma", "rogan josh",
    "jalfrezi", "balti", "madras curry", "bhaji", "pakora", "paratha", "chapati", "kulcha", "puri", "pani puri", "idli",
    "vada", "sambar", "uttapam", "pav", "pulao", "karahi", "nihari", "haleem", "keema", "kofta", "kottu", "lassi",
    "chai", "kulfi", "gulab jamun", "jalebi", "tiffin", "dhaba", "salsa", "guacamole", "tortilla", "tostada", "torta",
    "chimichanga", "carnitas", "carne asada", "al pastor", "barbacoa", "pozole", "chilaquiles", "huevos rancheros",
    "elote", "churro", "queso", "taquito", "asado", "churrasco", "rodizio", "feijoada", "lomo saltado", "pintxos",
    "deep dish", "thin crust", "stuffed crust", "wood fired", "neapolitan", "margherita", "pepperoni", "pizza slice",
    "panzerotti", "stromboli", "focaccia", "bruschetta", "antipasto", "fettuccine", "linguine", "penne", "tortellini",
    "tagliatelle", "bolognese", "alfredo", "parmigiana", "meatball", "osso buco", "tiramisu", "cannoli", "mac cheese",
    "macaroni", "ramen ya", "ramenya", "tonkotsu", "tonkatsu", "miso", "shoyu", "gyoza", "donburi", "gyudon",
    "yakisoba", "yakiniku", "okonomiyaki", "takoyaki", "shabu shabu", "sukiyaki", "nigiri", "maki", "temaki", "onigiri",
    "karaage", "kaiseki", "kaiten", "robata", "conveyor belt sushi", "wagyu", "kimchi", "galbi", "tteokbokki",
    "japchae", "gimbap", "kbbq", "lo mein", "chop suey", "kung pao", "general tso", "mapo tofu", "char siu",
    "xiao long bao", "siu mai", "egg roll", "potsticker", "sweet sour", "malatang", "bun bo hue", "bun cha", "com tam",
    "banh xeo", "pad see ew", "khao soi", "som tam", "tom kha", "larb", "massaman", "panang", "nasi goreng",
    "nasi lemak", "rendang", "adobo", "lumpia", "pancit", "sisig", "lechon", "hummus", "tabbouleh", "baklava", "shish",
    "shish taouk", "manakish", "meze", "moussaka", "spanakopita", "tagine", "couscous", "shakshuka", "doner kebab",
    "pide", "borek", "cevapi", "goulash", "borscht", "bratwurst", "currywurst", "sausage", "raclette", "tartare",
    "escargot", "galette", "quiche", "croissant", "charcuterie", "oxtail", "fufu", "suya", "jambalaya", "po boy",
    "grits", "gravy", "beef", "roast beef", "corned beef", "pastrami", "ribeye", "rib eye", "sirloin", "filet mignon",
    "t bone", "surf turf", "pork", "pork chop", "lamb chop", "veal", "ribs", "chicken", "chicken nuggets",
    "chicken tenders", "sliders", "onion rings", "grilled cheese", "blt", "reuben", "meat pie", "meatloaf", "bacon",
    "fry up", "french toast", "hash browns", "baked potato", "clam", "scallop", "prawn", "calamari", "crawfish",
    "crayfish", "shellfish", "octopus", "lobster roll", "crab cake", "fish fry", "fried fish", "raw bar", "tofu",
    "plant based", "acai", "sundae", "froyo", "frozen custard", "pretzel", "cheesecake", "matcha", "americano", "mocha",
    "appetizer", "entree", "small plates", "kids menu", "set menu", "smorgasbord", "munchies", "peckish", "famished",
    "foodie", "byob", "drive in restaurant", "reservation at", "reservation for", "make a reservation",
    "book a reservation", "wood oven", "brick oven", "stone oven", "three course", "five course", "main course"
  ],
  "chains": [
    "mcdonalds", "burger king", "wendys", "subway sandwich", "tim hortons", "timmies", "starbucks", "kfc", "popeyes",
    "taco bell", "chipotle", "dominos", "pizza hut", "papa johns", "little caesars", "boston pizza", "swiss chalet",
    "harveys", "a w", "dairy queen", "five guys", "chick fil a", "arbys", "dennys", "ihop", "applebees", "chilis",
    "olive garden", "red lobster", "red robin", "outback steakhouse", "cheesecake factory", "panera", "panda express",
    "nandos", "wagamama", "greggs", "dunkin", "the keg", "cactus club", "earls"
  ],
  "subjects": [
    "afghan", "african", "american", "argentinian", "asian", "bangladeshi", "brazilian", "british", "burmese", "cajun",
    "cambodian", "canadian", "cantonese", "caribbean", "chinese", "colombian", "creole", "cuban", "egyptian",
    "eritrean", "ethiopian", "filipino", "french", "german", "greek", "hakka", "hawaiian", "hungarian", "indian",
    "indonesian", "iranian", "irish", "italian", "jamaican", "japanese", "korean", "latin", "lebanese", "malaysian",
    "mediterranean", "mexican", "middle eastern", "moroccan", "nepalese", "nigerian", "pakistani", "persian",
    "peruvian", "polish", "portuguese", "punjabi", "russian", "salvadoran", "sichuan", "singaporean", "somali",
    "southern", "spanish", "sri lankan", "syrian", "szechuan", "taiwanese", "thai", "tibetan", "turkish", "ukrainian",
    "venezuelan", "vietnamese", "table", "reservation", "fish", "beef", "lamb", "salmon", "rice", "tea", "snack",
    "bite", "grub", "pub", "tavern", "fusion", "pie", "garlic", "spicy", "cheese", "meat", "veggie", "vegetable", "egg",
    "duck", "goat", "mutton", "tuna", "cod", "haddock", "halibut", "mango", "fried", "grilled", "roast", "smoked",
    "steamed", "crispy", "chips", "chili", "chicken", "pork", "bacon", "sausage", "gravy", "salsa", "tofu"
  ],
  "needs": [
    "eat", "food", "cuisine", "dinner", "lunch", "brunch", "breakfast", "supper", "meal", "dine", "crave", "hungry",
    "in the mood", "feel like", "fancy a", "fancy some", "could go for", "grab", "order", "deliver", "delivery",
    "to go", "go out", "go for", "out for", "serve", "menu", "joint", "spot", "reserve", "reservation", "table for",
    "party of", "patio", "stand", "stall", "place", "could murder", "dying for", "kill for", "hankering",
    "treat myself", "take me for"
  ],
  "exclusions": [
    "recipe", "ingredient", "cook", "cookbook", "bake", "how to make", "how do i make", "how do you make",
    "how can i make", "make at home", "homemade", "from scratch", "prepare", "meal prep", "meal plan", "meal kit",
    "reheat", "microwave", "freeze", "defrost", "boil", "marinate", "substitute", "leftover", "expire", "go bad",
    "shelf life", "fridge", "safe to eat", "calorie", "nutrition", "nutritional", "carb", "protein", "sodium", "fat",
    "diet", "dietitian", "healthy is", "poisoning", "eating disorder", "grocery", "groceries", "grocer", "supermarket",
    "market", "butcher", "fishmonger", "bakery", "liquor", "convenience store", "food store", "health food",
    "food bank", "soup kitchen", "pantry", "shopping list", "frozen food", "canned", "processing", "packaging", "cater",
    "caterer", "food service contractor", "oven", "maker", "machine", "propane", "dining table", "dining room",
    "dining chair", "coffee table", "furniture", "internet cafe", "cyber cafe", "dog food", "cat food", "pet food",
    "baby food", "my dog", "my cat", "our dog", "our cat", "my puppy", "flight", "airline", "hotel room",
    "bed breakfast", "car rental", "rental car", "campsite", "embassy", "consulate", "lesson", "tutor", "language",
    "visa", "massage", "spend", "spent", "warren", "tip", "to open a", "start a", "hotel reservation", "motel",
    "resort", "train", "salsa dancing", "salsa class", "salsa music", "dance", "how many minutes", "temperature",
    "slaughter", "stain", "spilled", "my list", "pox", "coop", "egg hunt", "how long to", "how long do i",
    "how long should", "how long can", "how long does", "coffee beans", "good for you", "price of", "how long is",
    "goes well with", "goes with"
  ],
  "categories": [
    "restaurant", "full service restaurants", "limited service restaurants", "limited service eating places",
    "eating places", "eating establishment", "eating house", "cafe", "fast food", "meal takeaway", "meal delivery",
    "food service establishment", "ltd service food establishment", "limited service food establishment",
    "restaurant class", "licensed restaurants", "unlicensed restaurants cafes", "cafeterias grill buffets buffets",
    "snack nonalcoholic beverage bars", "full service restaurants limited service eating places",
    "restaurants mobile food service activities", "restaurant with liquor service", "take out restaurant", "pizza",
    "burgers", "sushi", "sandwiches", "breakfast brunch", "barbeque", "barbecue", "chicken wings", "steakhouses",
    "diners", "ramen", "dim sum", "tacos", "noodles", "buffets", "fish chips", "delis", "tex mex", "coffee shop",
    "sandwich shop", "food service premises seating", "restaurant food service", "snack bar"
  ],
  "broad_categories": [
    "food", "food drink", "food beverage", "food services drinking places", "accommodation food services",
    "hospitality", "dining", "food premises"
  ],
  "name_terms": [
    "restaurant", "ristorante", "pizzeria", "trattoria", "taqueria", "steakhouse", "steak house", "bistro", "eatery",
    "diner", "sushi", "shawarma", "ramen", "izakaya", "bar grill", "fish chips", "noodle house", "dim sum"
  ]
}'));

INSERT INTO sectors (id, label, vocabulary) VALUES ('/health/physiotherapy', 'Physiotherapy', json('{
  "terms": [
    "physio", "physiotherapy", "physiotherapist", "physiotherapie", "physical therapy", "physical therapist",
    "physical rehabilitation", "physical rehab", "kinesiologist", "kinesiology", "kinesitherapy", "athletic therapy",
    "athletic therapist", "sports therapy", "sports therapist", "sports injury", "sport injury", "sports medicine",
    "sports rehab", "injury rehab", "injury rehabilitation", "injury clinic", "manual therapy", "manual therapist",
    "exercise therapy", "exercise physiologist", "occupational therapy", "occupational therapist", "hand therapy",
    "hand therapist", "pelvic floor", "pelvic health", "vestibular therapy", "vestibular rehab",
    "vestibular rehabilitation", "stroke rehab", "stroke rehabilitation", "dry needling", "shockwave therapy",
    "gait training", "gait analysis", "sciatica", "whiplash", "frozen shoulder", "tennis elbow", "golfers elbow",
    "runners knee", "plantar fasciitis", "shin splints", "rotator cuff", "carpal tunnel", "tendonitis", "tendinitis",
    "tendinopathy", "bursitis", "slipped disc", "herniated disc", "bulging disc", "pinched nerve", "trapped nerve",
    "repetitive strain", "backache", "lumbago", "diastasis recti", "pulled muscle", "bad back", "bad knee",
    "my back out", "physiatry", "physiatrist", "orthopedic rehab", "orthopaedic rehab", "cardiac rehab", "neuro rehab",
    "post surgery rehab", "physical medicine", "rehabilitation therapy", "rehab therapy", "movement therapy",
    "myotherapy", "clinical pilates", "remedial exercise", "fisio", "fysio", "fisioterapia"
  ],
  "hints": [
    "pt", "pt clinic", "rehab clinic", "hydrotherapy", "aquatic therapy", "sprain", "posture", "mobility",
    "range of motion", "scoliosis", "arthritis", "osteoarthritis", "vertigo", "concussion", "tmj", "acl", "mcl",
    "meniscus", "it band", "chronic pain", "musculoskeletal"
  ],
  "subjects": [
    "back", "lower back", "upper back", "neck", "shoulder", "shoulder blade", "arm", "elbow", "forearm", "wrist",
    "hand", "thumb", "finger", "hip", "pelvis", "groin", "glute", "leg", "thigh", "hamstring", "quad", "knee",
    "kneecap", "calf", "calves", "shin", "ankle", "achilles", "heel", "foot", "feet", "spine", "spinal", "disc",
    "tailbone", "rib", "jaw", "joint", "muscle", "tendon", "ligament", "cartilage", "bicep", "nerve", "surgery",
    "post op", "post surgical", "operation", "stroke", "accident", "injury", "fracture", "postpartum", "balance"
  ],
  "needs": [
    "pain", "painful", "hurt", "ache", "achy", "sore", "soreness", "stiff", "stiffness", "tight", "tightness",
    "tension", "spasm", "cramp", "numb", "numbness", "tingle", "weak", "weakness", "swollen", "inflamed", "sprain",
    "strain", "twist", "tweak", "rolled", "pulled", "tore", "torn", "tear", "rupture", "dislocate", "injure", "injury",
    "threw out", "thrown out", "seized", "killing me", "bothering", "acting up", "playing up", "gives out",
    "giving out", "cant bend", "cant lift", "cant move", "cant turn", "cant raise", "cant straighten", "rehab",
    "rehabilitation", "rehabilitate", "recover", "recovery", "therapy", "therapist", "exercises", "stretches",
    "strengthen", "regain", "walk again", "knee replacement", "hip replacement", "surgery", "impingement", "mobility",
    "help walking", "trouble walking", "difficulty walking", "click", "pop", "lock up", "grind", "throb", "burning",
    "limp", "wrenched", "jarred", "done my", "did my", "in agony", "cant walk", "cant sit", "cant stand", "cant run",
    "flare up", "out of the cast", "cast came off", "problem", "trouble"
  ],
  "exclusions": [
    "dog", "puppy", "cat", "kitten", "pet", "horse", "animal", "canine", "equine", "rabbit", "drug", "alcohol",
    "addiction", "detox", "substance", "mental", "psychologist", "counselling", "counseling", "marriage", "couples",
    "grief", "chiropractor", "chiropractic", "podiatrist", "dentist", "tooth", "surgeon", "pharmacy", "painkiller",
    "ibuprofen", "tylenol", "advil", "lawyer", "attorney", "chest pain", "heart attack", "bleed", "ambulance",
    "emergency room", "pt cruiser", "personal trainer", "pm", "wildlife", "bank", "loan", "pain in the neck",
    "pain in the butt", "pain in the ass", "give me a hand", "money back", "call back"
  ],
  "categories": [
    "physiotherapy", "physiotherapist", "physical therapy", "physical therapist",
    "offices of physical occupational speech therapists audiologists", "offices of physical therapists",
    "physiotherapy services"
  ],
  "broad_categories": [
    "health", "health care", "healthcare", "medical", "wellness", "clinic", "therapy", "therapist", "rehabilitation",
    "health care social assistance", "health practitioners", "health professionals", "ambulatory health care",
    "out patient care centres", "outpatient care centers", "paramedical"
  ],
  "name_terms": [
    "physiotherapy", "physiotherapist", "physio", "physical therapy", "physiotherapie"
  ]
}'));
