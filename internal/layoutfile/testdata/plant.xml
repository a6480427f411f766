<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<model version="7.0.0" name="Plant">
    <point name="A" positionX="0" positionY="0" positionZ="0" vehicleOrientationAngle="NaN" type="HALT_POSITION">
        <maxVehicleBoundingBox length="2000" width="1000" height="1000" referenceOffsetX="0" referenceOffsetY="0"/>
    </point>
    <point name="B" positionX="4000" positionY="3000" positionZ="0" vehicleOrientationAngle="270.0" type="PARK_POSITION">
        <maxVehicleBoundingBox length="900" width="1000" height="1000" referenceOffsetX="0" referenceOffsetY="0"/>
        <property name="vda5050:mapId" value="yard"/>
    </point>
    <point name="C" positionX="4000" positionY="0" positionZ="0" vehicleOrientationAngle="NaN" type="HALT_POSITION">
        <maxVehicleBoundingBox length="2000" width="1000" height="1000" referenceOffsetX="0" referenceOffsetY="0"/>
        <vehicleEnvelope key="wide"><vertex x="0" y="0"/></vehicleEnvelope>
    </point>
    <path name="AB" sourcePoint="A" destinationPoint="B" length="4500" maxVelocity="1200" maxReverseVelocity="300" locked="false">
        <pathLayout connectionType="BEZIER" layerId="0">
            <controlPoint x="0" y="-60"/>
            <controlPoint x="0" y="-60"/>
        </pathLayout>
    </path>
    <path name="BC" sourcePoint="B" destinationPoint="C" length="3000" maxVelocity="1000" maxReverseVelocity="0" locked="true">
        <peripheralOperation name="open" locationName="Gate" executionTrigger="AFTER_ALLOCATION" completionRequired="true"/>
    </path>
    <path name="AC" sourcePoint="A" destinationPoint="C" length="4000" maxVelocity="0" maxReverseVelocity="500" locked="false">
        <property name="tcs:routingCostReverse" value="9"/>
    </path>
    <vehicle name="Tug" energyLevelCritical="20" energyLevelGood="80" energyLevelFullyRecharged="95" energyLevelSufficientlyRecharged="40" maxVelocity="1000" maxReverseVelocity="500">
        <boundingBox length="1200" width="800" height="500" referenceOffsetX="0" referenceOffsetY="0"/>
        <property name="vda5050:mapId" value="hall"/>
    </vehicle>
    <locationType name="Any"/>
    <location name="Tor Süd &amp; West" positionX="2000" positionY="-1000" positionZ="0" type="Any" locked="false">
        <link point="A"/>
        <link point="C"/>
    </location>
    <location name="Gate" positionX="5000" positionY="1000" positionZ="0" type="Any" locked="false"/>
    <block name="Crossing" type="SINGLE_VEHICLE_ONLY"><member name="AB"/></block>
    <visualLayout name="Drawing" scaleX="50.0" scaleY="50.0"/>
</model>
