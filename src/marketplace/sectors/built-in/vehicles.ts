import { ANY_SHOP, BUYING, type BuiltInSectors, FAULTS, LESSONS, VEHICLES } from "./shared.ts";

const ANY_AUTOMOTIVE = "automotive, auto, automobile, motor vehicle, vehicle, car";

export const VEHICLE_TRADES: BuiltInSectors = {
  "/services/auto-repair": {
    codes: "8111 shop=car_repair amenity=vehicle_inspection",
    terms: `mechanic, auto/car/truck/vehicle/automotive/engine/brake/transmission/collision/dent/windshield/windscreen/muffler/exhaust repair, auto/car service/servicing/maintenance,
      auto/body/muffler/transmission/brake/lube shop, auto body/glass/electrician, autobody, panel beater, oil change, change oil, check engine, engine light, wheel alignment,
      brake job/pads, smog check/test, emissions test, mot, timing belt/chain, head gasket, catalytic converter, vehicle/car inspection, rustproofing, rust proofing`,
    hints: `brakes, transmission, clutch, gearbox, alternator, muffler, windshield, windscreen, a garage, tune up, radiator leak, coolant, spark plugs, starter motor,
      power steering, steering wheel, wheel bearing, shocks, struts, bumper, fender, fender bender, rear ended, keyed, dashboard light, warning light, abs light, airbag,
      under the hood/bonnet, turn over, misfire, oil leak, leak/burn oil, pull to the left/right, when i brake/accelerate/steer/reverse, safety inspection/certificate,
      back into pole/post/wall, side/wing mirror, tailpipe, rough idle, turn the key, window tint/tinting`,
    subjects: `${VEHICLES}, engine, motor, brake, gear, exhaust, steering, suspension, headlight, taillight, dashboard, dash, hood, bonnet,
      ignition, axle, wiper`,
    needs: `${FAULTS}, start, stall, overheat, smoke, steam, leak, grind, knock, clunk, shake, shudder, vibrate, sputter, slip, click, tick, whine, screech, hum,
      dent, ding, scratch, scrape, rust, chip, service, maintenance, inspection, sound, smell, burning, light is on, light came on, lose power, jerk, idle,
      ac, air conditioning, aircon, heater, blow hot/warm, battery, paint job, respray, spongy, veer, puddle, fluid, hail, hit, crash, diagnostic, recall`,
    exclusions:
      "bike, bicycle, motorcycle, motorbike, boat, mower, toy, search engine, washing machine, garage door/sale, build a garage, car seat",
    categories: `general automotive repair, automotive repair maintenance, auto/car/automotive/vehicle repair/service, auto body, body shop, mechanic, auto glass,
      automotive body paint interior repair maintenance, automotive glass replacement shops, automotive exhaust system repair, motor vehicle repair,
      other automotive mechanical electrical repair maintenance, maintenance repair of motor vehicles, public garage, auto repair shop/garage`,
    broad_categories: `${ANY_AUTOMOTIVE}, repair, maintenance, garage`,
    name_terms:
      "auto repair/service/body/glass/collision, car repair, collision, autobody, muffler, transmission, automotive repair/service",
  },
  "/services/car-wash": {
    codes: "811192 amenity=car_wash",
    terms:
      "car/auto/truck wash/detailing/detailer/detail/valeting/cleaning, carwash, ceramic coating, interior/mobile detailing",
    hints: "detailing, detailer, wash wax",
    subjects: `${VEHICLES}, back seat, backseat`,
    needs:
      "wash, clean, detail, wax, polish, vacuum, shampoo, filthy, dirty, muddy, mud, salt, bird poop/droppings, spill, stain, crumbs, grimy, valet, dog hair, reek, stink, disgusting, pollen",
    categories: "car wash, auto/car detailing",
    broad_categories: `${ANY_AUTOMOTIVE}, automotive repair maintenance`,
    name_terms: "car/auto wash/spa, carwash, detailing",
  },
  "/services/towing": {
    codes: "48841",
    terms:
      "tow truck, towing, roadside assistance/help, breakdown recovery/service, need a tow, jump start, jumpstart, battery boost",
    hints: `tow, towed, stranded, side of road/highway/motorway/freeway, hard shoulder, in a ditch, need a jump/boost, flatbed, lock keys in car/truck,
      keys locked in car, locked out of car/truck, run out of gas/petrol/fuel`,
    subjects: VEHICLES,
    needs:
      "tow, break down, ditch, stuck in snow/mud/snowbank, stranded, on the highway/motorway/freeway, winch, boost",
    exclusions: "towing capacity/package, can tow, for towing, airport",
    categories: "motor vehicle towing, towing, tow truck",
    broad_categories: ANY_AUTOMOTIVE,
    name_terms: "towing, roadside assistance",
  },
  "/retail/tires": {
    codes: "44132 44134 shop=tyres",
    terms:
      "tire/tyre shop/store/dealer/change/rotation/repair/fitting/swap, winter/snow/summer/new/flat/used/season tire/tyre, wheel balancing",
    hints: "tire, tyre, rims, tread, blowout, got a flat, have a flat, alloy wheels",
    needs: `${BUYING}, flat, bald, puncture, nail, screw, lose air, leak, worn, swap, rotate, change, replace, patch, bulge, balance`,
    exclusions: "bike, bicycle, tire pressure, canadian tire, tire swing",
    categories: "tire dealers, tire/tyre shop/store, tires, tyres",
    broad_categories: ANY_AUTOMOTIVE,
    name_terms: "tires, tyres",
  },
  "/retail/auto-parts": {
    codes: "44131 44133 shop=car_parts",
    terms:
      "auto/car/truck/automotive/vehicle parts/accessories/spares, car stereo/audio, auto wrecker, salvage yard, junkyard, motor factors",
    hints:
      "wiper blades, motor/engine oil, jumper cables, jump leads, roof rack, dash cam, dashcam, floor mats, seat covers, washer fluid, antifreeze, headlight bulb, oil filter, car battery, trailer hitch",
    subjects: VEHICLES,
    needs: "part, accessory, spares",
    categories: "automotive parts accessories stores/retailers, auto/car parts, auto parts supplies",
    broad_categories: ANY_AUTOMOTIVE,
    name_terms: "auto/car parts",
  },
  "/retail/fuel": {
    codes: "447 4571 amenity=fuel",
    terms: "gas/petrol/filling/fuel/service/gasoline/charging station, gas bar, truck stop",
    hints:
      "petrol, gasoline, diesel, low on gas/fuel, need/get/cheap/cheapest/buy gas/fuel, fill up, fill tank, refuel, running on empty/fumes, tank is almost/nearly empty, almost/nearly out of gas, fuel/gas light",
    exclusions: "gas fitter/line/leak/stove/furnace/fireplace/bill, vin diesel",
    categories: "gasoline stations, gasoline stations with convenience stores, gas/petrol/service/fuel station, fuel",
    name_terms: "gas bar/station",
  },
  "/retail/powersports": {
    codes: "4412 shop=motorcycle shop=motorcycle_repair shop=boat shop=caravan shop=atv shop=snowmobile",
    terms:
      "motorcycle/motorbike/boat/rv/atv/snowmobile/caravan/marine dealer/dealership/shop/repair/mechanic/sales, powersports",
    hints:
      "motorcycle, motorbike, atv, snowmobile, jet ski, dirt/quad/motor bike, moped, motorhome, rv, outboard, harley, vespa, ducati",
    subjects: "boat, rv, camper, caravan, scooter, pontoon",
    needs: `${BUYING}, repair, fix, service, winterize, wont start, used`,
    categories:
      "motorcycle boat other motor vehicle dealers, motorcycle/boat/rv dealer, recreational vehicle dealers, motorcycle, motorcycle repair",
    name_terms: "powersports, motorcycle",
  },
  "/retail/bicycles": {
    codes: "451113 459113 shop=bicycle",
    terms: "bike/bicycle/cycle/cycling shop/store/repair/mechanic, bike tune up, bike fit/fitting",
    hints:
      "bicycle, bike, ebike, e bike, mountain/road/electric bike, derailleur, handlebars, inner tube, cycling gear",
    subjects: "bike",
    needs: `${FAULTS}, ${BUYING}, chain, gear, brake, flat, puncture, tire, tyre, wheel, pedal, spoke, tune up, service, helmet, slip, outgrow`,
    exclusions: "fall off bike, exercise bike, bike lane/trail/path/route",
    categories: "cycling equipment supplies specialty stores, bicycle, bicycle/bike shop/store/repair, bikes",
    broad_categories: `${ANY_SHOP}, sporting goods`,
    name_terms: "bicycle, bike shop, cyclery, cycles",
  },
  "/travel/car-rental": {
    codes: "532111 53212 amenity=car_rental",
    terms:
      "car/auto/vehicle/van/truck/suv/minivan rental/hire, rental/hire/loaner/courtesy car/van/vehicle/truck, rent/hire car/van/truck/vehicle/suv/minivan",
    chains: "hertz, avis, u haul, uhaul",
    subjects: `${VEHICLES}, wheels, convertible, automobile, coupe, seater`,
    needs: `rent, rental, hire, borrow, for the weekend/week/day, for a week/day/weekend, for a few days, for two/three/four/five days/weeks, while mine,
      is in the shop, road trip, when i/we land/arrive, at the airport, reserve, vacation, holiday, temporary`,
    categories:
      "passenger car rental, car/truck/vehicle/van rental/hire, car rental agency, truck utility trailer rv recreational vehicle rental leasing",
    broad_categories: `${ANY_AUTOMOTIVE}, rental, rental leasing`,
    name_terms: "car/truck/auto/van rental, rent a car, car hire",
  },
  "/travel/taxi": {
    codes: "4853 office=taxi",
    terms:
      "taxi, taxicab, cab, minicab, limo, limousine, chauffeur, airport shuttle/transfer, party bus, designated driver, town car",
    hints: `ride/lift to airport/station/hospital/work/town, ride/lift home, need/get/book a ride/lift, pick me/us up, drive me/us, get to airport, too drunk to drive,
      get home from/after, miss last bus/train, a driver`,
    chains: "uber, lyft",
    exclusions: "crew/double/extended/quad cab",
    categories: "taxi, taxi/limousine service, taxi limousine service, limousine",
    name_terms: "taxi, limo, limousine",
  },
  "/education/driving": {
    codes: "611692 amenity=driving_school",
    terms:
      "driving school/lesson/instructor/class/course, driver training/education/ed, learn to drive, learn how to drive, defensive driving",
    hints:
      "driving/road test/exam, learners permit, parallel park/parking, get driver/driving licence/license, get my/his/her licence/license, g1, g2, behind the wheel, provisional licence",
    subjects: "driving, drive, stick shift",
    needs: LESSONS,
    categories: "driving school, automobile driving schools, driving instructor",
    broad_categories: "schools instruction, education, educational, school, technical trade schools",
    name_terms: "driving school/academy, driver training/education, drivers",
  },
};
