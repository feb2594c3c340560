// The first six sectors are seeded in the database, where an operator may have changed them. These phrases add to those.
import type { BuiltInSectors } from "./shared.ts";

export const FIRST_SECTORS: BuiltInSectors = {
  "/retail/auto": {
    codes: "4411 shop=car",
    hints: "bigger/smaller/newer car/vehicle, sell/trade my car/truck, lease is up/ending",
    exclusions: `learn to drive, get licence/license, engine, steering, stall, smoke, ditch, lawyer, for a week, for days, while my, in the shop,
      title loan, seat, vacuum`,
  },
  "/services/veterinary": {
    codes: "54194 amenity=veterinary",
    exclusions:
      "look after, boarding, kennel for, someone to walk/watch/feed, pull on, dog/cat/pet food, kibble, collar for, portrait",
  },
  "/services/grooming": {
    codes: "81291 shop=pet_grooming",
    exclusions: "boarding, sitter, look after, dog walker, obedience",
  },
  "/services/home": {
    codes: `23611 23811 23813 23814 23815 23816 23817 2382 2383 23899 56162 56171 56172 56173 56174 56179 562991 811412 54135
      craft=plumber craft=electrician craft=roofer craft=hvac craft=carpenter craft=joiner craft=cabinet_maker craft=painter craft=plasterer
      craft=tiler craft=floorer craft=carpet_layer craft=parquet_layer craft=gardener craft=glaziery craft=insulator craft=stonemason
      craft=chimney_sweeper craft=cleaning craft=locksmith craft=key_cutter craft=window_construction craft=builder craft=handyman
      craft=pest_control craft=scaffolder craft=paver shop=locksmith`,
    terms: `alarm/cctv installer/installation, home security, burglar alarm, key cutting, tree removal/trimming, lawn mowing service,
      gutter/chimney/window/carpet cleaning, blocked/clogged drain/toilet/sink, burst pipe, basement flood/flooding, tv mounting`,
    hints: `locked out of house/apartment/flat/home/condo, lock myself/ourselves out, lose house keys, key snap/broke/stuck in, spare key, key cut/copied,
      power outage/cut, half the house, no power/water/electricity, sparks, water/damp stain/patch on ceiling, smell gas, gas leak/smell,
      water everywhere, water come/drip/pour through/from, house is freezing/cold/boiling, scratching in wall/walls/attic/ceiling, droppings,
      haul away, old junk, leaf/leaves cleanup, shovel driveway/snow, flicker, knock down wall, knock through, man cave, baby proofing,
      security camera/system, cold shower, ikea furniture, raccoon, wasp, hornet, mould, mold, mouse in, rat`,
    needs:
      "disaster, mess, jungle, gurgle, spark, warm, pour, wobble, ice cold, stone cold, come down, blow over/down/off",
    exclusions: `moving to, movers, homeowners/home/house/tenant insurance, landlord wont/refuses/keeps, evict, sue, sell house/home/condo,
      screen crack, hearing, windscreen, bedroom set, dining set`,
    categories: `residential building construction, finish carpentry, pest control, landscaping, house cleaning, cleaning service, roofing, plumbing,
      home improvement, contractors general building, tiler, plasterer, glazier, stonemason, joiner, floorer`,
  },
  "/food/restaurant": {
    codes:
      "7225 7221 7222 72233 amenity=restaurant amenity=fast_food amenity=cafe amenity=food_court amenity=ice_cream shop=ice_cream",
    hints: "somewhere nice for anniversary/birthday, havent eaten, stomach growl/rumble, caffeine, cup of tea",
    exclusions: `wedding cake, birthday cake, guests, chew, tooth, teeth, lose weight, throw up, vomit, swallow, cant/wont eat, stop eating, binge,
      eat healthier/better, learn, speak, translate, medicine, class`,
    categories:
      "restaurante, food service premises, catering restaurant/cafe, catering fast food, coffee tea, ice cream",
  },
  "/health/physiotherapy": {
    codes: "62134 healthcare=physiotherapist healthcare=occupational_therapist healthcare=rehabilitation",
    terms: "sports physical therapist/therapy",
    exclusions:
      "massage, adjustment, x ray, xray, mri, lump, mole, fever, teeth, shoes, nail, toenail, orthotics, bunion",
  },
};
