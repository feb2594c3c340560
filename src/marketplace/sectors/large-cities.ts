/**
 * Recognised as places even when they have no listings and no "in" or capital gives them away, so that
 * "tacos winnipeg" is still a search for tacos. Names that are also ordinary words are left out.
 */
export const LARGE_CITIES: ReadonlySet<string> = new Set(
  `toronto montreal vancouver calgary edmonton ottawa winnipeg quebec hamilton kitchener waterloo london victoria halifax
  oshawa windsor saskatoon regina stjohns kelowna barrie sherbrooke guelph abbotsford kingston moncton fredericton
  charlottetown mississauga brampton markham vaughan oakville burlington scarborough etobicoke surrey burnaby richmond
  laval gatineau lethbridge reddeer medicinehat moosejaw kamloops nanaimo sudbury thunderbay whitehorse yellowknife
  newyork newyorkcity nyc brooklyn manhattan losangeles chicago houston phoenix philadelphia sanantonio sandiego dallas
  sanjose austin jacksonville ftworth columbus charlotte indianapolis sanfrancisco seattle denver washington boston
  nashville detroit portland lasvegas memphis louisville baltimore milwaukee albuquerque fresno sacramento atlanta
  kansascity omaha raleigh miami oakland minneapolis tulsa tampa neworleans cleveland honolulu pittsburgh cincinnati
  stlouis orlando saltlakecity birmingham manchester leeds glasgow liverpool bristol sheffield edinburgh cardiff
  belfast nottingham newcastle dublin sydney melbourne brisbane perth adelaide auckland paris berlin madrid rome
  amsterdam tokyo`.split(/\s+/),
);
