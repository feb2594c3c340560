import { type BuiltInSectors, LESSONS, PETS } from "./shared.ts";

const ANY_SCHOOL = "schools instruction, education, educational, educational support, school, instruction";

export const LEISURE_AND_LEARNING: BuiltInSectors = {
  "/food/bakery": {
    codes:
      "445291 445292 311811 shop=bakery shop=pastry shop=confectionery shop=chocolate craft=bakery craft=confectionery",
    terms:
      "bakery, baker, bakeshop, patisserie, boulangerie, cake/pastry/candy/sweet/chocolate/cupcake shop/store, birthday/wedding/custom cake, chocolatier, baked goods",
    hints:
      "cake, cupcake, bread, sourdough, baguette, loaf, pastry, macarons, cookies, muffins, scones, cinnamon buns/rolls, chocolates, fresh croissants, challah, brownies, candy, eclairs",
    subjects: "bread, pie",
    needs: "order, buy, birthday, wedding, fresh, custom, tier, shower, dozen, gluten free, anniversary",
    exclusions: `${PETS}, recipe, how to make/bake, how do i make/bake, how long, calories, piece of cake, browser, substitute, ingredient, list`,
    categories:
      "baked goods stores/retailers, retail bakeries, bakery, confectionery nut stores, pastry, confectionery, cake shop, chocolate",
    broad_categories: "food, food drink, specialty food",
    name_terms: "bakery, bakeshop, bake shop, patisserie, cakes, pastry, chocolatier",
  },
  "/food/bar": {
    codes: "7224 amenity=bar amenity=pub amenity=nightclub amenity=biergarten",
    terms:
      "wine/cocktail/sports/dive/rooftop/gay/whisky/hookah/beer bar/lounge, nightclub, night club, brewpub, brewery, taproom, beer garden, speakeasy, nightlife, pub quiz/crawl",
    hints: `bar, pub, tavern, cocktails, a pint, craft beer, grab/have/get/for drink/drinks/beer/beers/pint, drinks after/with/tonight, after work drinks, night out, clubbing, go dancing, watch the game/match/football,
      nightcap, margaritas, martini, live music, cold beer, trivia night, winery, wine tasting`,
    exclusions: "bar exam/mitzvah/chart/stool, grab/towel/protein/chocolate/candy bar, recipe, how to make",
    categories:
      "drinking places, drinking places alcoholic beverages, bar, pub, nightclub, night club, wine/cocktail/sports bar, liquor establishment",
    broad_categories: "food drink, food beverage, hospitality, nightlife",
    name_terms: "pub, tavern, nightclub, taproom",
  },
  "/food/catering": {
    codes: "72232 craft=caterer",
    terms: "caterer, catering, cater, catered, personal/private chef",
    hints: "party platters/trays, canapes, feed guests",
    subjects: "food, lunch, dinner, buffet, feed, meals, appetizers",
    needs:
      "guests, wedding, reception, office party, conference, corporate, event, attendees, banquet, fifty, hundred, 30/40/50/60/70/80/100/120/150/200 people, baby shower",
    categories: "caterers, catering",
    broad_categories: "food, food service contractors",
    name_terms: "catering, caterers",
  },
  "/leisure/fitness": {
    codes: "71394 61162 leisure=fitness_centre leisure=sports_centre amenity=dojo amenity=gym",
    terms: `gym, fitness, personal trainer/training, health club, yoga, pilates, crossfit, martial arts, karate, taekwondo, judo, jiu jitsu, kickboxing, muay thai, kung fu, zumba,
      spin/exercise/boxing/barre class, boot camp, bootcamp, swim/swimming/tennis/skating/golf lesson/class/coach, self defense/defence, leisure/recreation/sports centre/center, tai chi`,
    hints: `workout, work out, get fit/ripped/toned/stronger, in/into shape, out of shape, lift weights, weightlifting, weight/strength training, build/gain muscle, bulk/tone up, cardio, exercise, exercising,
      boxing, gymnastics, rock climbing, bouldering, swim laps, learn to swim, cant swim, swimming, a trainer, train for marathon, beer belly, belly fat, abs, tennis/squash/pickleball/badminton court, meditation`,
    subjects: "swim, tennis, soccer, hockey, skating, skate, basketball",
    needs: `${LESSONS}, league, club`,
    exclusions: `${PETS}, boxing day, didnt work out`,
    categories: `fitness recreational sports centres/centers, athletic instruction, sports recreation instruction, gym, fitness, fitness centre/center/studio, yoga, yoga studio, martial arts,
      sports centre, personal trainer, health club`,
    broad_categories: `${ANY_SCHOOL}, recreation, sports, amusement recreation industries`,
    name_terms:
      "fitness, gym, yoga, pilates, crossfit, martial arts, karate, taekwondo, boxing, swim school, gymnastics",
  },
  "/leisure/entertainment": {
    codes:
      "51213 7131 71391 71395 amenity=cinema amenity=theatre leisure=bowling_alley leisure=escape_game leisure=amusement_arcade leisure=miniature_golf leisure=golf_course leisure=trampoline_park",
    terms:
      "cinema, movie theater/theatre, bowling, escape room, arcade, mini golf, golf course, driving range, laser tag, paintball, go kart/karting, trampoline/amusement/theme/water park, karaoke, comedy club, indoor playground, pool hall, axe throwing",
    hints:
      "see/catch movie/film/show/play, the movies, theatre, theater, something fun, things to do, rainy day, round of golf, tee time, billiards, date idea, entertain kids, kids are bored, kids birthday party",
    exclusions: "home theater/theatre",
    categories:
      "motion picture theaters, cinema, movie theater, bowling centres/centers/alley, golf courses country clubs, golf course, amusement arcades, escape room",
    broad_categories: "amusement recreation industries, arts entertainment recreation, entertainment, recreation",
    name_terms:
      "cinemas, bowl, bowling, escape, playground, billiards, karaoke, trampoline, paintball, laser tag, mini golf, karting",
  },
  "/education/tutoring": {
    codes: "611691 amenity=prep_school office=tutoring",
    terms:
      "tutor, tutoring, math/maths/science/english/private tuition, test/exam/sat/act/gmat/lsat/mcat/gre prep/preparation, homework help, learning centre/center",
    hints:
      "homework, bad/poor grades/marks, grades slip/drop, report card, behind in/at school/class, fail school/class/exams, dyslexia, gcse, a levels, study skills, college essay, the sats",
    subjects:
      "math, maths, algebra, calculus, geometry, chemistry, physics, biology, science, reading, fractions, grades, exam, essay, statistics, spelling, writing, finals",
    needs:
      "fail, flunk, struggle, behind, help with/in, extra help, catch up, lesson, improve, prepare, study, understand, trouble with, bad at, coach, teacher",
    categories: "exam preparation tutoring, tutoring, tutor, tutoring service/center, prep school",
    broad_categories: ANY_SCHOOL,
    name_terms: "tutoring, tutors, learning centre/center, math",
  },
  "/education/arts": {
    codes: "61161 amenity=music_school amenity=dancing_school leisure=dance",
    terms: `music/piano/guitar/violin/drum/singing/voice/vocal/dance/dancing/ballet/art/acting/drama/pottery/painting/drawing/salsa lesson/class/teacher/school/tuition/tutor/coach/instructor,
      dance/pottery studio`,
    hints: "ballet, first dance, ballroom, two left feet, learn instrument",
    subjects: `piano, guitar, violin, drums, ukulele, saxophone, cello, flute, trumpet, clarinet, instrument, music, sing, singing, dance, dancing, salsa, tango, waltz, hip hop, draw, drawing,
      to paint, pottery, acting, watercolour, watercolor`,
    needs: `${LESSONS}, want to play/sing/dance`,
    categories: "fine arts schools, music/dance/art school/lessons/studio, dancing school, piano/music tuition/teacher",
    broad_categories: ANY_SCHOOL,
    name_terms: "school/academy of music/dance, music/dance/art school/academy/studio, ballet",
  },
  "/education/language": {
    codes: "61163 amenity=language_school",
    terms:
      "language school/class/course/lesson/tutor, esl, ielts, toefl, spanish/french/german/italian/mandarin/japanese/chinese/arabic/korean lesson/class/course/tutor/teacher, english class/course/lesson",
    subjects:
      "spanish, french, english, german, italian, mandarin, chinese, japanese, korean, arabic, portuguese, russian, language, sign language",
    needs: `${LESSONS}, fluent, brush up, conversational, conversation, rusty, want to speak`,
    exclusions: "cooking, programming",
    categories: "language schools",
    broad_categories: ANY_SCHOOL,
    name_terms: "language school/centre/academy, esl",
  },
  "/travel/hotel": {
    codes: "7211 tourism=hotel tourism=motel tourism=hostel tourism=guest_house",
    terms:
      "hotel, motel, hostel, bed breakfast, guesthouse, guest house, lodging, accommodation, place/somewhere/where to stay, b b, bnb",
    hints:
      "inn, resort, room for night/tonight/weekend, room for two/three/2/3 nights, place/somewhere to sleep/crash, stay/spend overnight, stay/spend the night, book/reserve room, bed for night/tonight, a suite, overnight stay, double/king room",
    chains: "airbnb, marriott, hilton, holiday inn",
    exclusions: "hotel california",
    categories: "hotels, motels, hotel motel, hotels motels, motor hotels, bed breakfast, hostel, guest house, lodging",
    broad_categories: "accommodation, accommodation food services, hospitality",
    name_terms: "hotel, motel, hostel, inn suites",
  },
  "/travel/agency": {
    codes: "56151 56152 shop=travel_agency office=travel_agent",
    terms: "travel agent/agency/advisor/consultant, tour operator, vacation/holiday package, package holiday/tour",
    hints: `cruise, honeymoon, all inclusive, plan/book/organize/organise trip/vacation/holiday/getaway, safari, getaway, book/cheap/need/find flight, plane/airline tickets, flights to, guided tour,
      somewhere warm/sunny/hot, beach vacation/holiday, family vacation/holiday, need vacation/holiday, umrah, hajj, trip to`,
    exclusions: "cruise control, tom cruise, flight status",
    categories: "travel agencies, travel agent, tour operators, travel services",
    broad_categories: "travel, tourism",
    name_terms: "travel, tours, vacations, holidays",
  },
};
