import type { ListName } from "../sector.ts";

/** A sector's phrase lists (see phrases.ts), and its NAICS prefixes and OpenStreetMap tags parted by spaces. */
export type BuiltInSector = Partial<Record<ListName | "codes", string>>;
export type BuiltInSectors = Readonly<Record<string, BuiltInSector>>;

export const FAULTS = `repair, fix, mend, break, busted, crack, snap, damage, faulty, malfunction, stop/quit working, not/isnt/arent working,
  doesnt/dont/wont work, die, dead, stuck, jam, acting/playing up, packed in/up, gave out/up, on the fritz/blink, problem, issue, trouble,
  wrong with, look at, noise, noisy, rattle, squeak, squeal, loose, fall off/apart, come off, worn, wear out, fail, smashed, shattered,
  keep, wont, cant, doesnt, isnt, not`;

export const BUYING = `buy, purchase, shop, shopping, store, sell, for/on sale, need/want a, need/want an, need/want some, new, pick up,
  look/looking for, where can i get/find, where to get/find, run out, out of, stock up, in stock, browse, order, cheap, get some`;

export const AILMENTS = `hurt, pain, painful, ache, achy, sore, throb, killing me, swell, bleed, infected, infection, itch, itchy, burn, sting,
  bother, irritated, inflamed, tender, agony, problem, trouble, issue, check, look at, wrong with, weird, keep, wont, cant, feel`;

export const LESSONS = `lesson, class, course, learn, teach, teacher, instructor, tutor, school, coach, beginner, take up, get better, improve,
  sign up, enroll, enrol, practise, practice, training`;

export const PETS = `dog, doggy, doggie, puppy, pup, pooch, cat, kitten, kitty, pet, rabbit, bunny, hamster, guinea pig, parrot, budgie, horse,
  pony, labrador, retriever, terrier, spaniel, poodle, beagle, husky, collie, bulldog, pug, doodle, goldendoodle, labradoodle, dachshund,
  chihuahua, german shepherd, ferret, rottweiler, corgi, shih tzu, yorkie`;

export const VEHICLES = `car, vehicle, truck, van, suv, minivan, sedan, pickup, jeep, honda, toyota, ford, bmw, audi, mazda, nissan, hyundai, kia,
  subaru, chevy, volkswagen, vw, mercedes, volvo, lexus, tesla, civic, corolla, camry, prius, f150`;

export const ELDERS = `mom, mum, mother, dad, father, parent, grandma, grandpa, grandmother, grandfather, gran, granny, nan, nana, grandad,
  grandparent, senior, elderly, aunt, uncle`;

export const CHILDREN =
  "kid, child, children, son, daughter, toddler, baby, infant, twins, little one/ones, year old, boy, girl, teen, teenager";

export const CLOTHES = `clothes, dress, gown, suit, pants, trousers, jeans, shirt, blouse, skirt, jacket, coat, blazer, sweater, tuxedo, tux,
  uniform, sari, saree, parka, wedding/prom/bridesmaid/cocktail/evening dress/gown, winter coat/jacket`;

/** Categories that say only that a business is a shop, or has to do with health or personal care. */
export const ANY_SHOP = "shopping, miscellaneous store retailers, merchandise, specialty";
export const ANY_HEALTH = `health, health care, healthcare, medical, wellness, clinic, health care social assistance, health practitioners/professionals,
  ambulatory health care, out patient care centres, outpatient care centers, paramedical`;
export const ANY_PERSONAL_CARE = "personal care, beauty, beauty salon/spa, health beauty, salon, wellness";
