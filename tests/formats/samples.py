"""The same few sites in each benchmark format."""

POIKONEN = """/*Number of Nodes*/
3
/*The Depot*/
0.0 0.0 depot
/*The Locations (x_coor y_coor name)*/
3.0 4.0 loc1
6.0 0.0 loc2
"""

AGATZ = "#MAXFLY 9.5\n#NOVISIT 2\n\n/*The speed of the Truck*/\n1.0\n/*The speed of the Drone*/\n0.5\n" + POIKONEN

HA = """CUSTOMER_SIZE: 2
DRONE_SPEED: 50.0
TRUCK_SPEED: 40.0
ENDURANCE: 0.5
LAUNCH_TIME: 0.02
RETRIEVE_TIME: 0.01

DIMENSION: 3
EDGE_WEIGHT_TYPE : MAN_2D
NODE_COORD_SECTION
0 0.0 0.0 0
1 3.0 4.0 0
2 6.0 0.0 1
EOF
"""

SACRAMENTO = "Customers 2 \nCoordinate X\t\t Coordinate Y \t\tDemand \n3.0  4.0  1.5  \n6.0  0.0  40  \n"

VRPLIB = """NAME : three
TYPE : VRPTW
DIMENSION : 3
VEHICLES : 2
CAPACITY : 10
SERVICE_TIME : 2
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
 1 3 4
 2 0 0
 3 6 0
DEMAND_SECTION
1 4
2 0
3 7
TIME_WINDOW_SECTION
1 10 20
2 0 100
3 0 50
DEPOT_SECTION
 2
 -1
EOF
"""

SOLOMON = """THREE

VEHICLE
NUMBER     CAPACITY
  2         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0         0          0          0       100          0
    1      3         4          4         10        20          2
    2      6         0          7          0        50          2
"""

MURRAY = {
    "nodes.csv": "0, 0, 0, 0.2\n1, 3, 4, 0\n2, 6, 0, 1\n3, 0, 0, 0\n",
    "Cprime.csv": "1\n",
    "tau.csv": "0,7,6,0\n7,0,8,9\n6,7,0,6\n0,0,0,0\n",
    "tauprime.csv": "0,5,6,0\n5,0,5,5\n6,5,0,6\n0,0,0,0\n",
}

TEXTS = {
    "poikonen": POIKONEN,
    "agatz": AGATZ,
    "ha": HA,
    "sacramento": SACRAMENTO,
    "vrplib": VRPLIB,
    "solomon": SOLOMON,
}

TEXTS["qiu"] = (
    "CustNum 1 StaNum 1\n0 5000 4000 0\n5000 0 3000 5000\n4000 3000 0 4000\n0 5000 4000 0\nCustomer demand\n1.5\n"
)
TEXTS["saleu"] = "NUM DRONES,2\nTRUCK SPEED,1\nDRONE SPEED,4\n0\t 0\t 0\t 0\n1\t 3\t 4\t 0\n2\t 1\t 1\t 1\n"
TEXTS["liu"] = "CUST_NO XCOORD YCOORD SERVICE_ENERGY SERVICE_TIME\n1 900 0 0.2 10\n2 0 0 0 0\n"
TEXTS["prodhon"] = "2\n1\n\n0\t0\n\n1\t1\n3\t4\n\n70\n\n140\n\n40\n50\n\n5000\n\n1000\n\n0\n"
TEXTS["zachos"] = "2 1 3\n8 3 1\n15.0 25.0 30.0\n1 300 0 1 12\n2 0 600 1 23\n3 0 0 1 0 2\n"
