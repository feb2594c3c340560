import { ANY_SHOP, BUYING, type BuiltInSectors, CHILDREN, CLOTHES, PETS } from "./shared.ts";

export const SHOPS: BuiltInSectors = {
  "/retail/grocery": {
    codes: `44511 4452 shop=supermarket shop=greengrocer shop=butcher shop=seafood shop=deli shop=cheese shop=farm shop=frozen_food shop=spices shop=dairy shop=grocery`,
    terms:
      "grocery, grocer, supermarket, greengrocer, butcher, fishmonger, food store/market/shopping/shop, farmers/meat/fish/produce/asian market, cheese/spice shop",
    hints:
      "weekly shop, fresh produce/fruit/vegetables, fridge/pantry is empty/bare, nothing in fridge, milk eggs, eggs milk, milk bread, bread milk, halal meat, fruit veg",
    subjects:
      "milk, eggs, vegetables, veggies, fruit, produce, meat, flour, sugar, butter, spices, ingredients, cereal, toilet paper, turkey, cheese, rice, raw chicken, potatoes, bananas",
    needs:
      "buy, shop, shopping, store, sell, pick up, run out, out of, stock up, organic, where can i get/find, need some",
    exclusions: "list",
    categories: `supermarkets other grocery stores/retailers, supermarket, grocery, grocery store, meat/fish/seafood markets, fruit vegetable markets, butcher, greengrocer,
      specialty food stores, retail dealer food/grocery`,
    broad_categories: `${ANY_SHOP}, food`,
    name_terms: "supermarket, grocery, grocers, butcher, food market",
  },
  "/retail/convenience": {
    codes: "44512 44513 shop=convenience shop=kiosk shop=newsagent",
    terms: "convenience/corner store/shop, bodega, newsagent, mini mart/market, minimart, depanneur",
    hints: "lottery/lotto/scratch ticket, bag of ice, late night snacks",
    categories: "convenience stores/retailers, convenience, newsagent",
    broad_categories: ANY_SHOP,
    name_terms: "convenience, mini mart",
  },
  "/retail/liquor": {
    codes: "4453 shop=alcohol shop=wine shop=beverages",
    terms: "liquor/wine/beer/bottle store/shop/merchant, off licence/license, lcbo",
    hints:
      "liquor, booze, six pack of, case of beer/wine, keg, bottle of whisky/whiskey/vodka/gin/rum/champagne/scotch/tequila/bourbon/red/white/prosecco/bubbly",
    subjects:
      "wine, beer, whisky, whiskey, vodka, gin, rum, tequila, champagne, scotch, bourbon, spirits, alcohol, prosecco",
    needs: "buy, sell, pick up, stock up, run out, out of, bottle, case, to bring/take, store",
    categories: "beer wine liquor stores/retailers, liquor/wine store/shop, alcohol, beer wine spirits",
    broad_categories: ANY_SHOP,
    name_terms: "liquor, wine shop/rack, beer store",
  },
  "/retail/smoke": {
    codes: "453991 453993 459991 459993 shop=tobacco shop=e-cigarette shop=cannabis",
    terms: "vape/smoke/cigar/cannabis/weed/head shop/store, tobacconist, dispensary",
    hints:
      "vape, cigar, cigarettes, tobacco, cannabis, marijuana, edibles, cbd, e liquid, vape juice, buy weed, rolling papers",
    exclusions: "quit, stop, addicted",
    categories: "tobacco/cannabis stores, vape shop, tobacco, cannabis, e cigarette",
    broad_categories: ANY_SHOP,
    name_terms: "vape, vapes, cannabis, smoke shop, cigar, tobacco",
  },
  "/retail/clothing": {
    codes: "4481 4581 shop=clothes shop=boutique shop=fashion shop=fashion_accessories shop=bag shop=baby_goods",
    terms:
      "clothing/clothes/fashion/dress/bridal/suit/apparel store/shop/boutique/shopping, menswear, womenswear, childrenswear, lingerie, tuxedo/tux/suit rental/hire",
    hints: `clothing, clothes, boutique, outfit, apparel, something/nothing to wear, wedding/prom/bridesmaid/cocktail/evening dress/gown, winter coat/jacket, swimsuit, bathing suit, bra,
      maternity wear/clothes, plus size, new wardrobe, jeans, tuxedo, workwear, underwear`,
    subjects: `${CLOTHES}, clothing, hoodie, socks, hat, scarf, gloves, leggings, shorts, tie, handbag, pajamas, pyjamas, raincoat`,
    needs: `${BUYING}, interview, outgrow, try on, to wear`,
    categories:
      "clothing stores, mens/womens/family clothing stores, childrens infants clothing stores, clothing accessories stores, clothes, clothing, fashion, apparel, boutique",
    broad_categories: ANY_SHOP,
    name_terms: "clothing, menswear, fashions, bridal, apparel",
  },
  "/retail/shoes": {
    codes: "4482 4582 shop=shoes",
    terms: "shoe/sneaker/boot/footwear store/shop/shopping, footwear",
    hints: "shoes, sneakers, running/dress/school shoes, winter/work/hiking/snow/rain boots, sandals, high heels",
    subjects: "shoes, boots, trainers, heels, loafers, slippers, runners",
    needs: `${BUYING}, outgrow, pair of, wide, size`,
    exclusions: "brake, horse, personal trainer, a trainer",
    categories: "shoe stores/retailers, shoes, footwear",
    broad_categories: ANY_SHOP,
    name_terms: "shoes, footwear",
  },
  "/retail/jewellery": {
    codes: "44831 45831 shop=jewelry shop=watches craft=jeweller craft=watchmaker craft=clockmaker craft=goldsmith",
    terms:
      "jeweller, jeweler, jewellery, jewelry, goldsmith, watchmaker, engagement/wedding/diamond ring, watch repair/battery/store/shop/strap",
    hints:
      "necklace, bracelet, earrings, diamond, pendant, propose, proposing, pop the question, rolex, cufflinks, gold chain, engraving, wristwatch",
    subjects: "ring, earring, my watch, a watch, new watch, clasp, gold, pearls, locket",
    needs: `${BUYING}, resize, too big/small/tight/loose, repair, fix, break, stop, engrave, appraise, stone, battery`,
    exclusions: "doorbell, phone, ears, boxing",
    categories: "jewellery/jewelry stores/retailers, jewellery, jewelry, jeweller, jeweler, watches",
    broad_categories: ANY_SHOP,
    name_terms: "jewellers, jewelers, jewellery, jewelry",
  },
  "/retail/furniture": {
    codes:
      "442 4491 shop=furniture shop=bed shop=interior_decoration shop=houseware shop=lighting shop=curtain shop=window_blind shop=carpet shop=household_linen shop=kitchen shop=frame",
    terms:
      "furniture/mattress/lighting/rug/carpet/homeware/decor store/shop/showroom, home decor/furnishings, picture/custom framing",
    hints:
      "furniture, mattress, sofa, couch, sectional, dining table/set/chairs, coffee table, bed frame, bunk bed, recliner, armchair, office chair, standing desk, furnish, nightstand, bedroom set, crib, cookware",
    subjects:
      "furniture, sofa, couch, bed, desk, chair, dresser, bookshelf, bookcase, wardrobe, rug, lamp, curtains, bedding, pillow, kitchen table, towels, mirror",
    needs: `${BUYING}, lumpy, sag, replace, bigger`,
    exclusions: `${PETS}, assemble, assembly, clean, get rid, haul`,
    categories:
      "furniture stores/retailers, furniture, home furnishings stores, floor covering stores, window treatment stores, mattress store, home goods store, home decor",
    broad_categories: ANY_SHOP,
    name_terms: "furniture, mattress, home decor, furnishings",
  },
  "/retail/electronics": {
    codes:
      "443 4492 shop=electronics shop=computer shop=mobile_phone shop=appliance shop=hifi shop=camera shop=telecommunication shop=vacuum_cleaner shop=mobile_phone_accessories",
    terms:
      "electronics, electronics/computer/phone/camera/appliance/cellphone/mobile store/shop, cell/mobile phone store/shop",
    hints:
      "headphones, earbuds, airpods, phone case/charger/plan, sim card, hdmi, usb, soundbar, smartwatch, gaming pc/laptop, graphics card, screen protector, printer ink, memory card",
    subjects: `laptop, computer, pc, phone, iphone, smartphone, tablet, ipad, macbook, tv, television, camera, monitor, speaker, charger, printer, console, playstation, xbox,
      ps5, drone, router, fridge, refrigerator, washing machine, dishwasher, microwave, vacuum, appliance, freezer, keyboard`,
    needs:
      "buy, purchase, shop for, shopping, sell, for/on sale, new, upgrade, need/want a, look/looking for a, refurbished, deal, cheap, bigger",
    exclusions: "install, repair, fix, mount, hook up, car charger, ev charger",
    categories: `appliance television other electronics stores, electronics stores, computer software stores, camera photographic supplies stores, electronics, mobile phone, cell/mobile phone store,
      computer/appliance store, electronics appliance retailers`,
    broad_categories: `${ANY_SHOP}, wired wireless telecommunications carriers`,
    name_terms: "electronics, wireless, computers, appliances, mobile, cellular",
  },
  "/retail/hardware": {
    codes:
      "4441 shop=hardware shop=doityourself shop=paint shop=flooring shop=tiles shop=bathroom_furnishing shop=doors",
    terms:
      "hardware/paint/tile/tool/diy/flooring store/shop, home improvement store, lumber/timber yard, lumberyard, building supplies/materials/supply, builders merchant, ironmonger",
    hints:
      "lumber, plywood, screws, nuts bolts, power tools, can/tin/gallon of paint, sandpaper, duct tape, two by fours, 2x4",
    chains: "home depot, lowes",
    subjects:
      "drill, hammer, saw, tools, ladder, wrench, screwdriver, paint, timber, cement, light bulbs, shovel, bolts, glue, plunger",
    needs:
      "buy, purchase, sell, pick up, shop, where can i get/find, where to get/find, run out, need/want a, need some, box of",
    categories:
      "hardware stores/retailers, home centres/centers, paint wallpaper stores, building material dealers, hardware, doityourself, building supplies, home improvement store",
    broad_categories: ANY_SHOP,
    name_terms: "hardware, lumber, building supplies/centre",
  },
  "/retail/garden": {
    codes: "4442 shop=garden_centre shop=groundskeeping",
    terms: "garden centre/center/store/shop/supplies, plant/tree nursery/shop/store",
    hints:
      "houseplant, house/indoor/bedding plants, seedlings, perennials, potting soil/mix, compost, fertilizer, fertiliser, succulents, topsoil, christmas tree, lawn mower, lawnmower, snowblower",
    subjects: "plant, seeds, bulbs, soil, mulch, shrubs, saplings, herbs, planters, fruit tree, rose bush",
    needs: BUYING,
    categories:
      "nursery stores garden centres, garden centre/center, nurseries gardening, outdoor power equipment stores",
    broad_categories: ANY_SHOP,
    name_terms: "garden centre/center, nurseries",
  },
  "/retail/florist": {
    codes: "4531 4593 shop=florist",
    terms:
      "florist, flower/floral shop/store/delivery/arrangement, bouquet, corsage, boutonniere, wedding/funeral/sympathy flowers",
    hints: "flowers, roses, tulips, lilies, peonies, orchid, wreath, centerpieces, centrepieces",
    needs: `${BUYING}, send, deliver, dozen, anniversary, valentines, mothers day, funeral, wedding, sorry`,
    exclusions: "flower bed, prune, aphids",
    categories: "florists, flower shop, flowers gifts",
    broad_categories: ANY_SHOP,
    name_terms: "florist, flowers, floral",
  },
  "/retail/gifts": {
    codes: "4532 4594 shop=gift shop=stationery shop=candles shop=art",
    terms: "gift/souvenir/card/stationery shop/store, office/school supplies, stationery, stationer",
    hints:
      "gift, a present, birthday/christmas/wedding/anniversary present, souvenir, greeting/birthday card, gift basket, wrapping paper, candles, keepsake, notebooks, pens",
    categories:
      "gift novelty souvenir stores/retailers, office supplies stationery stores/retailers, gift shop, gift, stationery",
    broad_categories: ANY_SHOP,
    name_terms: "gifts, stationery, souvenirs",
  },
  "/retail/books": {
    codes: "4512 4513 4592 shop=books shop=music shop=anime",
    terms: "bookstore, bookshop, bookseller, book/comic/record store/shop, comic book store/shop",
    hints:
      "novel, paperback, hardcover, textbook, comics, manga, something to read, used/new/childrens books, vinyl records, good book, bestseller, second hand books",
    subjects: "books, a book, cookbook, magazines",
    needs: "buy, purchase, sell, browse, to read, shop for",
    categories: "book stores, book stores news dealers, book retailers news dealers, bookstore, books",
    broad_categories: ANY_SHOP,
    name_terms: "books, bookstore, bookshop, comics",
  },
  "/retail/toys": {
    codes:
      "45112 45113 45912 45913 shop=toys shop=games shop=video_games shop=model shop=craft shop=fabric shop=sewing shop=hobby",
    terms: "toy/hobby/game/craft/fabric/yarn/art store/shop, art/craft/sewing/knitting supplies, toyshop",
    hints:
      "toy, lego, board/video games, jigsaw, puzzles, doll, action figure, stuffed animal, teddy bear, yarn, fabric, model kit/train, pokemon cards, barbie",
    subjects: `${CHILDREN}, nephew, niece, grandson, granddaughter`,
    needs: "present for, gift for, toy",
    exclusions: PETS,
    categories:
      "hobby toy game stores/retailers, sewing needlework piece goods stores, toy store, toys, hobby shop, arts crafts",
    broad_categories: ANY_SHOP,
    name_terms: "toys, hobbies, fabrics",
  },
  "/retail/sporting-goods": {
    codes:
      "45111 45911 shop=sports shop=outdoor shop=fishing shop=hunting shop=scuba_diving shop=water_sports shop=golf shop=ski",
    terms:
      "sporting goods, sports/outdoor/ski/golf/camping/fishing/tackle/hockey/running store/shop/gear/equipment, hiking gear, skate sharpening, gym/exercise/fitness equipment",
    hints:
      "sleeping bag, fishing rod, hockey stick/skates, tennis racket/racquet, cleats, dumbbells, treadmill, yoga mat, skates sharpened, baseball glove/bat, soccer ball, shin guards",
    subjects:
      "tent, skis, snowboard, skates, kayak, canoe, racket, racquet, weights, backpack, skateboard, basketball, football, paddleboard, wetsuit",
    needs: BUYING,
    categories:
      "sporting goods stores/retailers, sporting goods, golf equipment supplies specialty stores, outdoor gear, sports shop",
    broad_categories: ANY_SHOP,
    name_terms: "sporting goods",
  },
  "/retail/instruments": {
    codes: "45114 45914 shop=musical_instrument",
    terms: "music/guitar/piano/instrument store/shop, musical instrument, piano tuner/tuning, luthier",
    hints: "guitar strings, sheet music, drum kit",
    subjects: "guitar, piano, violin, drums, ukulele, saxophone, trumpet, flute, clarinet, cello, amp, instrument",
    needs: "buy, purchase, sell, for sale, new, used, rent, tune, restring, repair, fix, strings",
    categories: "musical instrument supplies stores/retailers, musical instrument, music store",
    name_terms: "guitars, pianos, musical instruments",
  },
  "/retail/pets": {
    codes: "45391 45991 shop=pet",
    terms:
      "pet/aquarium store/shop/supplies/supply, dog/cat/pet/puppy/kitten/fish/bird/rabbit food/treats/toy, cat/kitty litter",
    hints:
      "kibble, aquarium, fish tank, dog bed/crate/collar/leash, cat tree, scratching post, bird seed/cage, chew toy, catnip, tropical fish",
    subjects: `${PETS}, goldfish`,
    needs: "buy, supplies, new leash/collar/bed, harness, crate, cage, food for, toys for, treats, run out",
    categories: "pet pet supplies stores/retailers, pet store/shop/supplies",
    broad_categories: `${ANY_SHOP}, pet, animal`,
    name_terms: "pet food/supplies/store/shop, aquarium",
  },
  "/retail/cosmetics": {
    codes: "44612 45612 shop=cosmetics shop=perfumery shop=hairdresser_supply shop=wigs",
    terms:
      "cosmetics, beauty supply/supplies/store/products, makeup/perfume/wig store/shop, perfumery, hair/skincare products",
    hints:
      "perfume, cologne, fragrance, lipstick, mascara, eyeliner, concealer, moisturizer, moisturiser, skincare, wig, nail polish, aftershave",
    subjects: "makeup, shampoo, hair dye, serum",
    needs: "buy, sell, run out, out of, shop for",
    categories: "cosmetics beauty supplies perfume stores/retailers, cosmetics, perfumery, beauty supply",
    broad_categories: ANY_SHOP,
    name_terms: "cosmetics, perfumes, beauty supply, fragrances",
  },
  "/retail/health": {
    codes: "44619 45619 shop=health_food shop=nutrition_supplements shop=medical_supply",
    terms: "health food, supplement/vitamin store/shop, medical supply/supplies/equipment, mobility aids/scooter",
    hints:
      "vitamins, supplements, protein powder, creatine, probiotics, wheelchair, crutches, compression socks/stockings, cpap, walking cane/frame, rollator, knee brace",
    categories:
      "food health supplement stores/retailers, health food, health food store, medical supply, nutrition supplements, vitamins supplements",
    name_terms: "vitamins, supplements, health foods",
  },
  "/retail/second-hand": {
    codes: "4533 4595 shop=second_hand shop=charity shop=antiques shop=pawnbroker shop=gold_buyer",
    terms:
      "thrift/charity/consignment/antique/pawn/vintage/secondhand/op store/shop, second hand store/shop/clothes/furniture, pawnbroker, pawnshop, flea market, antique dealer, thrifting",
    hints:
      "antiques, thrift, pawn, vintage/used clothes/clothing/furniture, donate clothes/furniture, donate old clothes/furniture, cash for gold",
    categories:
      "used merchandise stores/retailers, thrift/antique/pawn store/shop, second hand, antiques, pawnbroker, secondhand dealer",
    broad_categories: ANY_SHOP,
    name_terms: "thrift, antiques, pawn, pawnbrokers, consignment",
  },
  "/retail/general": {
    codes: "452 455 shop=department_store shop=variety_store shop=general shop=mall",
    terms: "department/dollar/discount/variety/general/pound store/shop, shopping mall/centre/center, big box store",
    hints: "mall",
    chains: "walmart, costco, dollarama",
    categories:
      "department stores, general merchandise stores/retailers, variety/discount/dollar store, shopping mall/center/centre",
    broad_categories: ANY_SHOP,
    name_terms: "dollar store, department store",
  },
};
