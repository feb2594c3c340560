import { ANY_PERSONAL_CARE, type BuiltInSectors, CHILDREN, CLOTHES, FAULTS, PETS } from "./shared.ts";

export const PERSONAL_SERVICES: BuiltInSectors = {
  "/services/hair": {
    codes: "812111 812114 812116 shop=hairdresser",
    terms: `hairdresser, hairdressing, hairstylist, barber, barbershop, haircut, hair salon/stylist/cut/dresser/studio/colour/color/extensions/braiding, balayage,
      colourist, colorist, beard trim, buzz/crew/pixie cut, keratin treatment`,
    hints: `hair, hairstyle, hairdo, salon, stylist, highlights, lowlights, perm, bangs, fringe, updo, blow dry, a blowout, braids, cornrows, dreadlocks, locs, a fade,
      skin fade, split ends, beard, moustache, mustache, shave, a trim, go blonde, roots show/done, grey/gray roots, root touch up, mullet, sideburns, frizzy, a bob`,
    subjects: "roots, curls, greys, grays",
    needs:
      "cut, trim, dye, colour, color, bleach, style, straighten, curl, too long, mess, shaggy, grow out, done, touch up, chop, braid, tidy, scruffy, cover, orange, out of control, shape",
    exclusions: `${PETS}, drain, tree, sewer, game, match, hair dryer`,
    categories: "barber shops, unisex hair salons, hair salon/care/stylist, hairdresser, barber, hairdressing",
    broad_categories: ANY_PERSONAL_CARE,
    name_terms: "hair, barber, barbershop, hairstyling, hairdressing, coiffure, haircut",
  },
  "/services/beauty": {
    codes: "812112 812113 812115 shop=beauty leisure=tanning_salon leisure=spa",
    terms: `beauty/nail/tanning/lash/brow/waxing salon/bar/studio/parlour/parlor, beautician, esthetician, aesthetician, manicure, pedicure, mani, pedi, day/med/medical spa,
      medspa, spa day, nail tech/technician/art, gel/acrylic nails, hair removal, bikini/brazilian/leg wax, lash/eyelash extensions/lift, microblading, makeup artist,
      spray tan, botox, microdermabrasion, microneedling, chemical peel, electrolysis, eyebrow/brow threading`,
    hints: `spa, facial, waxing, threading, lashes, eyebrows, brows, acrylics, shellac, tanning, sunbed, a tan, lip/dermal filler, wrinkles, blackheads, pores, pamper, pampering,
      pampered, makeover, bridal/wedding makeup, unwanted hair, sauna, cuticles, henna, mehndi, unibrow, fine lines, sugaring, dull skin`,
    subjects: "nails, fingernails, toes, eyebrow, brow, eyelashes, makeup, make up, legs, bikini line, upper lip",
    needs:
      "done, wax, thread, tint, shape, pluck, paint, polish, chip, laser, gel, fill, professionally, bushy, mess, grow out",
    exclusions: `${PETS}, tire, tyre, hammer, car, wall`,
    categories:
      "beauty salon, nail salon, day spa, spa, beauty, esthetician, tanning salon, beauty spa, skin care, beauty services",
    broad_categories: ANY_PERSONAL_CARE,
    name_terms:
      "nails, spa, beauty, esthetics, aesthetics, lash, brow, tanning, medspa, laser clinic, skin care/clinic, waxing, electrolysis",
  },
  "/services/tattoo": {
    codes: "shop=tattoo shop=piercing",
    terms: "tattoo, tattooist, piercer, body/ear/nose piercing, tattoo artist/parlour/parlor/shop/studio",
    hints: "piercing, pierced, get inked, new/some ink, half/full sleeve, tatted, septum",
    exclusions: "piercing pain/headache, printer",
    categories: "tattoo, tattoo parlour/parlor/shop/studio, piercing",
    broad_categories: ANY_PERSONAL_CARE,
    name_terms: "tattoo, piercing",
  },
  "/services/laundry": {
    codes: "81231 81232 shop=laundry shop=dry_cleaning",
    terms:
      "dry cleaner/cleaning/clean, drycleaner, drycleaning, laundromat, launderette, laundrette, coin laundry, laundry service, wash fold, ironing service",
    hints: "laundry, ironing, the cleaners, no clean clothes",
    subjects: `${CLOTHES}, duvet, comforter, silk, tie, bedding, linens, cashmere`,
    needs: "clean, wash, press, iron, stain, spill, launder, starch, steam, dirty, wrinkled, preserve",
    exclusions: "laundry room/sink/detergent/basket, washing machine",
    categories:
      "dry cleaning laundry services, drycleaning laundry services, coin operated laundries dry cleaners, dry cleaner/cleaning, laundry, laundromat",
    broad_categories: "personal laundry services",
    name_terms: "dry cleaners/cleaning, drycleaners, laundromat, laundry",
  },
  "/services/tailoring": {
    codes: "shop=tailor craft=tailor craft=dressmaker",
    terms: "tailor, tailoring, seamstress, dressmaker, alterations, bespoke/custom suit, made to measure",
    hints: "hem, hemmed, hemming, zipper, taken in, take in waist",
    subjects: `${CLOTHES}, sleeve, waist, zip, seam, lining, curtains`,
    needs:
      "alter, hem, shorten, lengthen, take in/up, let out, too long/big/loose/tight/small/short/baggy, rip, tear, torn, split, mend, sew, resize, doesnt/dont fit, hole, break, patch, adjust, fitted",
    categories: "tailor, alterations, sewing alterations, dressmaker, clothing alteration service",
    broad_categories: "personal household goods repair maintenance, clothing",
    name_terms: "tailor, tailoring, alterations",
  },
  "/services/shoe-repair": {
    codes: "81143 shop=shoe_repair craft=shoemaker",
    terms: "cobbler, shoe/boot/leather/heel repair, shoe shine, shoemaker",
    hints: "resole, resoled, reheel, reheeled",
    subjects: "shoe, boot, heels, stiletto, sole, loafers, sandal, handbag, purse",
    needs:
      "repair, fix, mend, break, snap, resole, come off/apart/away, fall off/apart, worn through/down, hole, stretch, peel, new soles, reglue",
    exclusions: "peach/apple cobbler, car, laptop, computer",
    categories: "footwear leather goods repair, shoe repair, shoemaker",
    broad_categories: "personal household goods repair maintenance",
    name_terms: "shoe repair, cobbler",
  },
  "/services/device-repair": {
    codes: "811211 811212 811213 craft=electronics_repair",
    terms: `computer/laptop/phone/iphone/pc/mac/tablet/ipad/electronics/screen/tv/console/cellphone repair/technician, data recovery, virus removal, tech/it/computer support,
      computer guy/help`,
    hints:
      "blue screen, malware, ransomware, cracked/shattered/smashed screen, hard drive, charging port, motherboard, wont boot, hold a charge, pop ups, popups",
    subjects: `phone, iphone, smartphone, cellphone, android, samsung, pixel, laptop, computer, pc, mac, macbook, imac, chromebook, desktop, ipad, tablet, screen, keyboard,
      printer, xbox, playstation, ps5, ps4, nintendo, console, wifi, router, television, tv, touchscreen, trackpad`,
    needs: `${FAULTS}, drop, spill, water, toilet, wet, slow, freeze, crash, virus, hack, turn/switch/power on, boot, charge, battery, drain, overheat, black, blank, flicker, unlock,
      recover, lose files/photos/data, restart, glitch, unresponsive, connect, fan, lines`,
    exclusions: "screen door, window screen, find phone, phone bill/number/call, mount",
    categories:
      "computer/phone/electronics repair, mobile/cell phone repair, it services computer repair, consumer electronics repair maintenance",
    broad_categories: "electronic precision equipment repair maintenance, repair, electronics, computer",
    name_terms: "computer/phone/cell/laptop/iphone/tv/cellphone/pc repair, computer service",
  },
  "/services/upholstery": {
    codes: "81142 craft=upholsterer",
    terms:
      "upholsterer, reupholstery, reupholster, reupholstered, reupholstering, furniture repair/restoration/refinishing, upholstery shop/repair",
    subjects: "sofa, couch, armchair, chair, recliner, settee, dresser, antique table",
    needs: "reupholster, recover, restuff, torn, rip, sag, refinish, restore, repair, new fabric",
    categories: "reupholstery furniture repair, upholsterer, upholstery",
    name_terms: "upholstery, upholstering",
  },
  "/services/pet-care": {
    codes: "amenity=animal_boarding amenity=animal_training",
    terms: `dog/pet/cat/puppy/doggy/doggie walker/walking/sitter/sitting/boarding/daycare/hotel/trainer/training, dog/doggy/doggie/pet day care, kennel, cattery,
      obedience, puppy class/school, dog behaviourist/behaviorist`,
    subjects: PETS,
    needs: `look after, take care of, someone/somebody to walk/watch/feed/mind, board, sitter, while i/we/im/were, away, vacation, holiday, out of town, train, bark, leash,
      pull on, jump on/up, chew furniture/everything/shoes, aggressive, behave, listen, obey, house train, potty train, home alone, at work, walked, walks, lunge, recall`,
    categories: "pet/dog boarding/sitting/sitter/training/trainer/walker/daycare, kennel, animal boarding/training",
    broad_categories: "pet, animal, animal care",
    name_terms: "kennels, dog walking/training/daycare, pet sitting/resort/hotel, doggy/doggie daycare",
  },
  "/services/childcare": {
    codes: "6244 amenity=childcare amenity=kindergarten",
    terms: `daycare, day care/nursery, childcare, child care, childminder, babysitter, babysitting, babysit, nanny, au pair, preschool, pre school, nursery school, creche, montessori,
      after school care/program/club, summer/day camp, kindergarten`,
    hints: "sitter, maternity/parental/mat leave end, pre k",
    subjects: CHILDREN,
    needs:
      "look after, someone/somebody to watch/mind, watch my/our/the, take care of, back to work, while i/we work, care for, nursery, minding, during the day, pick up from school, after school",
    exclusions: PETS,
    categories:
      "child day care services, child care, childcare, day care, daycare, preschool, kindergarten, day care center/centre",
    broad_categories: "education, educational, school, schools instruction, social assistance, child youth services",
    name_terms: "daycare, day care, child care, childcare, preschool, nursery school",
  },
  "/services/funeral": {
    codes: "8122 shop=funeral_directors amenity=crematorium amenity=funeral_hall",
    terms:
      "funeral, funeral home/director/parlour/parlor, undertaker, mortuary, mortician, cremation, crematorium, cemetery, burial, memorial service",
    hints:
      "casket, coffin, headstone, gravestone, urn, cremated, cremate, pass away, lay to rest, celebration of life, final arrangements, bury",
    subjects: "died, death, passed",
    needs: "arrangements, arrange, service, last night, this morning, body",
    exclusions: "battery, car, phone, laptop, estate, will, grief, grieving, cope",
    categories: "funeral homes, funeral homes funeral services, funeral director/service, cemeteries crematoria",
    name_terms: "funeral, cremation, crematorium",
  },
  "/services/photography": {
    codes: "54192 81292 craft=photographer craft=photographic_laboratory shop=photo shop=photo_studio",
    terms:
      "photographer, photography, videographer, videography, photo/portrait studio/shoot/session, photoshoot, headshot, passport/visa/id photo/picture",
    hints:
      "portrait, family/wedding/engagement/newborn/maternity/graduation/professional/product/grad photo/picture/pics, develop film, film developed/developing, photo booth",
    subjects: "photo, picture, pics, video",
    needs: "someone to take/shoot, taken, professional, wedding, linkedin, shoot, restore",
    exclusions: "hang, frame",
    categories: "photographic services, photographer, photography, photography studios portrait, photo studio",
    name_terms: "photography, photo studio, portraits",
  },
  "/services/moving": {
    codes: "48421 office=moving_company",
    terms:
      "mover, moving company/service/help/crew/quote, removals, removalist, removal company/firm, man with a van, man van, relocation service, help moving",
    hints: `move house/home/apartment/flat/offices, moving, relocate, relocating, move across/into/out, move to new/another, packing service, pack up house/apartment, help me/us move,
      moving day/truck/van`,
    subjects: "piano, furniture, couch, sofa, belongings, boxes, my/our stuff, bedroom apartment/house",
    needs: "move, carry, haul, transport, load, new place/house/apartment",
    exclusions: "not/isnt/stop moving, cant move, move out clean/cleaning",
    categories: "used household office goods moving, movers, moving company, removals, moving storage",
    name_terms: "movers, moving, van lines, removals",
  },
  "/services/storage": {
    codes: "53113 shop=storage_rental",
    terms: "self/mini storage, storage unit/locker/facility/space/rental",
    hints: "storage, somewhere/place to store/keep/stash, too much stuff, no room for",
    subjects: "furniture, stuff, belongings, things, boxes, boat, rv",
    needs: "to store, store my/our, stash, storage",
    exclusions: "cloud, phone, icloud, gb, data, laptop",
    categories:
      "self storage mini warehouses, self storage, storage rental, lessors of miniwarehouses self storage units",
    broad_categories: "warehousing storage, storage",
    name_terms: "self/mini storage",
  },
  "/services/events": {
    codes: "amenity=events_venue shop=party",
    terms: `event/wedding/party planner/planning/venue/rental/coordinator/space/supplies, banquet/reception/party/function hall/room, dj, wedding band, officiant, marquee hire,
      tent rental`,
    hints:
      "venue, plan/organize/organise wedding/party/reception, getting married, got engaged, bouncy castle, bounce house, magician, clown, balloons, rent/hire/book a hall, tables chairs, face painter",
    categories: "banquet hall, event/wedding venue/planner/planning, events venue, party supplies",
    broad_categories: "caterers, convention trade show organizers, consumer goods rental",
    name_terms: "banquet, event/convention centre/center, party rentals, wedding planner, dj",
  },
  "/services/equipment-rental": {
    codes: "53231 shop=tool_hire",
    terms: "tool/equipment/plant/dumpster/skip/bin rental/hire",
    subjects:
      "tool, excavator, digger, jackhammer, generator, scaffolding, ladder, trailer, sander, pressure washer, chainsaw, dumpster, tiller, mixer, bobcat, aerator",
    needs: "rent, rental, borrow, hire a, for a/the day/weekend",
    categories: "general rental centers/centres, tool/equipment rental/hire",
    name_terms: "tool/equipment rental, rent all",
  },
};
