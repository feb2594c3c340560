const words = (list: string): ReadonlySet<string> => new Set(list.trim().split(/\s+/));

export const STOP_WORDS = words(`
  a an and are as at be by de des du el et for from i in is it its la le les me my n of on or our s that the this to us we with you your
`);

export const LEGAL_SUFFIXES = words(
  "inc incorporated ltd limited ltee llc llp lp plc corp corporation co company ulc gmbh pty holdings enterprises",
);

/** So frequent in both names and ordinary text that one alone points at nobody. Two in a name's order are still hidden. */
export const COMMON_WORDS = words(`
  all any back best better big care center centre central choice city classic clean club comfort complete corner custom
  day deal deals direct discount downtown east easy express extra family fast fine first free fresh friendly full general
  go good great group happy health healthy high home hot hour house just life little local love low main make mobile more
  natural new next night north now off old one only open out plus premium price pro professional quality quick real right
  sale sales same service services shop small south special store super three time top total town two up value west
`);

export const STREET_TYPES = words(`
  st street rd road ave av avenue blvd boulevard dr drive way cres crescent crt ct court ln lane pl place pkwy pky parkway
  hwy highway trail tr terrace terr circle cir square sq gate line mall rue chemin
`);

export const ADDRESS_FILLERS = words(
  "n s e w ne nw se sw north south east west unit suite ste apt floor fl bldg building po box",
);

/** Each is written either way, whichever the record has. */
export const DIRECTIONS: ReadonlyMap<string, string> = new Map(
  Object.entries({ north: "n", south: "s", east: "e", west: "w" }).flatMap(([long, short]) => [
    [long, short],
    [short, long],
  ]),
);

export const TITLES = words("mr ms mrs dr st mt");

export const SHARED_MAILBOXES = words(
  "info sales contact hello admin office service support mail email orders booking bookings reception team help",
);

/** A business's page on one of these is told by its path, and its mailbox by the part before the @. */
export const SHARED_HOSTS = words(`
  www com net org facebook instagram twitter google gmail yahoo hotmail outlook live icloud yelp linkedin wixsite
  wordpress squarespace weebly sites site business http https html index pages
`);
